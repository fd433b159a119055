core_sources += files(
  'motion-section.c',
  'page.c',
  'plot.c',
  'report.c',
  'texture-section.c',
)
