unit_tests += files(
  'test-mocap.c',
)
