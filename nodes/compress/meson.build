node_sources += files(
  'compress-clips.c',
  'compress-skin.c',
  'pca-compress.c',
  'pca-decode.c',
)
node_helpers += files('compressing.c')
