test_support_sources += files(
  'project.c',
  'sheet.c',
  'support.c',
  'toy-nodes.c',
)
