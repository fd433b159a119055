core_sources += files(
  'node-type.c',
  'registry.c',
)
