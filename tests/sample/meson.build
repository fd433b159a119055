unit_tests += files(
  'test-sample-rig.c',
  'test-sample-shoot.c',
)
