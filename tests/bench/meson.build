benchmarks += files(
  'bench-flow.c',
  'bench-mocap.c',
  'bench-obj.c',
  'bench-pca.c',
  'bench-physical.c',
  'bench-render.c',
  'bench-sequence.c',
  'bench-shading.c',
  'bench-shoot.c',
  'bench-wrap.c',
)
