node_sources += files(
  'camera-import.c',
  'footage-import.c',
  'identity-edit.c',
  'key-expressions.c',
  'landmark-fit.c',
  'lip-bones.c',
  'marker-bones.c',
  'match-cameras.c',
  'project-footage.c',
  'rig-to-head.c',
  'track-import.c',
)
node_helpers += files('filming.c')
