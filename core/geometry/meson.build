core_sources += files(
  'adjacency.c',
  'bands.c',
  'surface.c',
  'texels.c',
)
