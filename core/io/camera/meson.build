core_sources += files(
  'camera-file.c',
  'colmap.c',
  'footage-folder.c',
  'opencv.c',
  'storage.c',
  'track-file.c',
  'track-table.c',
)
