core_sources += files(
  'cache.c',
  'database.c',
  'key.c',
  'packed.c',
  'recent.c',
  'repair.c',
  'store.c',
  'value-files.c',
)
