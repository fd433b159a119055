core_sources += files(
  'bounded.c',
  'error.c',
  'file.c',
  'init.c',
  'parallel.c',
  'progress.c',
  'transform.c',
)
