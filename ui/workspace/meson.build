ui_sources += files(
  'autosave.c',
  'evaluator.c',
  'standing.c',
  'thumbnails.c',
  'watcher.c',
  'workspace.c',
)
