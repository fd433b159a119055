real_tests += files(
  'test-real-files.c',
  'test-shoot.c',
  'test-template-look.c',
  'test-wrap-real.c',
)
