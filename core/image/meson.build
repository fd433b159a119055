core_sources += files(
  'fill.c',
  'filter.c',
  'flow-level.c',
  'flow.c',
)
