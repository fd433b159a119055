ui_sources += files(
  'cache-dialog.c',
  'inputs-dialog.c',
  'sample-dialog.c',
)
