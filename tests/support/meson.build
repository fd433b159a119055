test_support_sources += files(
  'clips.c',
  'cluster.c',
  '../fuzz/targets.c',
  'damage.c',
  'flow-pairs.c',
  'game.c',
  'program.c',
  'project.c',
  'sheet.c',
  'support.c',
  'toy-nodes.c',
  'wraps.c',
)
