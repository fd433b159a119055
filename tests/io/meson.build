unit_tests += files(
  'test-hand-off.c',
  'test-image-files.c',
  'test-locator-files.c',
  'test-mesh-files.c',
  'test-rig-files.c',
  'test-take-files.c',
)
