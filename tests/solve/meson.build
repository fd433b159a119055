unit_tests += files(
  'test-elastic.c',
  'test-sparse.c',
)
