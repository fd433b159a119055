real_tests += files(
  'test-shoot.c',
)
