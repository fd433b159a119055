unit_tests += files(
  'test-evaluation.c',
  'test-graph.c',
  'test-released-formats.c',
)
