node_sources += files(
  'locator-solve.c',
)
