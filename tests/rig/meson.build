unit_tests += files(
  'test-reconstruct.c',
)
