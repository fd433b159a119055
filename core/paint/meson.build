core_sources += files(
  'stroke.c',
  'weights.c',
)
