unit_tests += files(
  'test-occlusion.c',
  'test-painting.c',
  'test-pictures.c',
  'test-renderer.c',
  'test-shading.c',
)
