unit_tests += files(
  'test-maps.c',
)
