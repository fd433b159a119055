ui_sources += files(
  'cache-dialog.c',
  'farm-dialog.c',
  'inputs-dialog.c',
  'sample-dialog.c',
)
