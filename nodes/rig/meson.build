node_sources += files(
  'carry-high-band.c',
  'denoise-sequence.c',
  'export-coefficients.c',
  'finish-rig.c',
  'gather-expressions.c',
  'low-band-solve.c',
  'optimise-shapes.c',
  'range-of-motion.c',
  'rig-reconstruction.c',
  'separate-mesh.c',
  'separate-shapes.c',
  'shape-transfer.c',
  'show-coefficients.c',
  'uv-regions.c',
)

node_helpers += files('reconstructing.c')
