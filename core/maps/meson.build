core_sources += files(
  'baker.c',
  'colour.c',
  'dots.c',
  'normal.c',
  'occlusion.c',
  'relief.c',
  'scan-colour.c',
)
