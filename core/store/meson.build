core_sources += files(
  'cache.c',
  'database.c',
  'key.c',
  'recent.c',
  'store.c',
)
