core_sources += files(
  'dds.c',
  'ktx2.c',
  'texture-file.c',
)
