unit_tests += files(
  'test-sparse.c',
)
