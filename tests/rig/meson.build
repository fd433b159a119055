unit_tests += files(
  'test-reconstruct.c',
  'test-rig-stages.c',
)
