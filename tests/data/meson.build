unit_tests += files(
  'test-archive.c',
  'test-rig-logic.c',
)
