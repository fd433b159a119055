unit_tests += files(
  'test-mesh-queries.c',
)
