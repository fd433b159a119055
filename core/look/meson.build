core_sources += files(
  'finishes.c',
  'stage.c',
  'stand-ins.c',
)
