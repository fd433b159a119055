unit_tests += files(
  'test-store.c',
)
