ui_sources += files(
  'viewer.c',
)
