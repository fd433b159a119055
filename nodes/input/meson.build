node_sources += files(
  'image-import.c',
  'rig-import.c',
  'scan-import.c',
  'take-import.c',
)

node_helpers += files('reading.c')
