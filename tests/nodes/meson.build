unit_tests += files(
  'test-import-nodes.c',
)
