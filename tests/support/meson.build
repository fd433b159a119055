test_support_sources += files(
  'program.c',
  'project.c',
  'sheet.c',
  'support.c',
  'toy-nodes.c',
)
