core_sources += files(
  'look.c',
  'outlets.c',
  'placing.c',
  'still.c',
  'subject.c',
)
