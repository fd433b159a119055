node_sources += files(
  'export-fbx.c',
  'export-flow.c',
  'export-gltf.c',
  'export-image.c',
  'export-mesh.c',
  'export-report.c',
  'export-rig.c',
  'export-texture-weights.c',
  'export-textures.c',
  'export-usd.c',
  'export-weights.c',
)

node_helpers += files('writing.c')
