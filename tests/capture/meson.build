unit_tests += files(
  'test-camera-files.c',
)
