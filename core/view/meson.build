core_sources += files(
  'look.c',
  'outlets.c',
  'still.c',
  'subject.c',
)
