unit_tests += files(
  'test-evaluation.c',
  'test-graph.c',
)
