core_sources += files(
  'sparse.c',
)
