unit_tests += files(
  'test-camera-files.c',
  'test-filmed-takes.c',
  'test-landmarks-and-identity.c',
)
