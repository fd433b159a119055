node_sources += files(
  'export-game.c',
  'motion-graph.c',
  'play.c',
  'trigger-import.c',
)
