unit_tests += files(
  'test-pca.c',
  'test-textures.c',
)
