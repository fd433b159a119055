ui_sources += files(
  'controls.c',
  'findings.c',
  'inspector.c',
  'parameter-row.c',
)
