core_sources += files(
  'parts.c',
  'rehead.c',
  'reshape.c',
)
