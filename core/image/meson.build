core_sources += files(
  'fill.c',
  'filter.c',
)
