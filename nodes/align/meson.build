node_sources += files(
  'flow-align.c',
  'locator-solve.c',
)
