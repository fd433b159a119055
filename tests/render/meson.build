unit_tests += files(
  'test-painting.c',
  'test-pictures.c',
  'test-renderer.c',
  'test-shading.c',
)
