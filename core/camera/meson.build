core_sources += files(
  'cameras.c',
  'face-points.c',
  'fit-binding.c',
  'fit-face.c',
  'fit-frame.c',
  'fit-start.c',
  'key-expressions.c',
  'landmark-fit.c',
  'tracks.c',
)
