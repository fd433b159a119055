core_sources += files(
  'frame.c',
  'markers.c',
  'names.c',
  'retarget.c',
  'solve.c',
)
