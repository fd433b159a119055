benchmarks += files(
  'bench-render.c',
)
