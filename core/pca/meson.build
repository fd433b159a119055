core_sources += files(
  'compress.c',
  'drive.c',
  'masks.c',
  'model.c',
  'survey.c',
)
