node_sources += files(
  'pca-compress.c',
  'pca-decode.c',
)
