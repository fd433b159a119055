test_support_sources += files(
  'damage.c',
  'program.c',
  'project.c',
  'sheet.c',
  'support.c',
  'toy-nodes.c',
  'wraps.c',
)
