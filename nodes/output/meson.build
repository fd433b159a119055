node_sources += files(
  'export-flow.c',
  'export-gltf.c',
  'export-image.c',
  'export-mesh.c',
  'export-report.c',
  'export-rig.c',
  'export-textures.c',
  'export-weights.c',
)

node_helpers += files('writing.c')
