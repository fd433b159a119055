node_sources += files(
  'reroute.c',
)
