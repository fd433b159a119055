unit_tests += files(
  'test-motors.c',
  'test-silicone.c',
  'test-skin.c',
)
