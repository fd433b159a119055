core_sources += files(
  'adjacency.c',
  'surface.c',
  'texels.c',
)
