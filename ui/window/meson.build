ui_sources += files(
  'editor.c',
  'exporting.c',
  'opening.c',
  'saving.c',
  'status-bar.c',
  'welcome.c',
  'window.c',
)
