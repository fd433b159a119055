unit_tests += files(
  'test-flow-align.c',
  'test-wrapping.c',
)
