unit_tests += files(
  'test-pca.c',
)
