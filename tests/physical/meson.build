unit_tests += files(
  'test-silicone.c',
  'test-skin.c',
)
