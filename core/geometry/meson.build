core_sources += files(
  'adjacency.c',
  'bands.c',
  'paths.c',
  'skinning.c',
  'surface.c',
  'tangents.c',
  'texels.c',
)
