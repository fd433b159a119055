ui_sources += files(
  'background.c',
  'widgets.c',
)
