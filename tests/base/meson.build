unit_tests += files(
  'test-base.c',
)
