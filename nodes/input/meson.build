node_sources += files(
  'image-import.c',
  'paint-mask.c',
  'performance-import.c',
  'rig-import.c',
  'scan-import.c',
  'take-import.c',
)

node_helpers += files('reading.c')
