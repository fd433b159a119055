unit_tests += files(
  'test-mocap.c',
  'test-performers.c',
)
