core_sources += files(
  'build.c',
  'edits.c',
  'gauges.c',
  'motion.c',
  'play.c',
  'states.c',
  'suggest.c',
  'transitions.c',
  'triggers.c',
)
