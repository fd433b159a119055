real_tests += files(
  'test-hand-off-real.c',
  'test-physical-real.c',
  'test-real-files.c',
  'test-real-landmarks.c',
  'test-real-mocap.c',
  'test-shoot.c',
  'test-template-look.c',
  'test-wrap-real.c',
)
