node_sources += files(
  'rig-reconstruction.c',
  'separate-mesh.c',
)
