core_sources += files(
  'page.c',
  'plot.c',
  'report.c',
)
