core_sources += files(
  'error.c',
  'file.c',
  'init.c',
  'parallel.c',
  'progress.c',
  'transform.c',
)
