unit_tests += files(
  'test-store.c',
  'test-survival.c',
)
