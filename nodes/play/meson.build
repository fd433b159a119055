node_sources += files(
  'motion-graph.c',
  'play.c',
  'trigger-import.c',
)
