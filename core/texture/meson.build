core_sources += files(
  'bc7-block.c',
  'bc7-line.c',
  'bc7-search.c',
  'bc7.c',
  'resample.c',
)
