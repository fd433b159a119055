unit_tests += files(
  'test-archive.c',
)
