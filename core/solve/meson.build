core_sources += files(
  'elastic.c',
  'sparse.c',
)
