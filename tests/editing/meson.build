unit_tests += files(
  'test-diagram.c',
  'test-library.c',
)
