cli_sources = files(
  'cache.c',
  'cli.c',
  'describe.c',
  'files.c',
  'main.c',
  'render.c',
  'run.c',
  'sample.c',
  'session.c',
  'watch.c',
)
