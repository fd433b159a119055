core_sources += files(
  'coverage-section.c',
  'motion-section.c',
  'page.c',
  'physical.c',
  'plot.c',
  'report.c',
  'texture-section.c',
)
