core_sources += files(
  'bounded.c',
  'error.c',
  'file.c',
  'init.c',
  'json.c',
  'memory.c',
  'parallel.c',
  'progress.c',
  'statistics.c',
  'suggest.c',
  'transform.c',
  'unfinished.c',
)
