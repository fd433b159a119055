node_sources += files(
  'bake-curvature.c',
  'bake-displacement.c',
  'bake-normal.c',
  'bake-occlusion.c',
  'optical-flow.c',
  'project-colour.c',
  'separate-image.c',
)
node_helpers += files('map-node.c')
