node_sources += files(
  'mocap-solve.c',
  'performance.c',
)
