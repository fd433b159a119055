node_sources += files(
  'match-markers.c',
  'mocap-solve.c',
  'performance.c',
)
