ui_sources += files(
  'adding.c',
  'canvas.c',
  'cards.c',
  'commands.c',
  'drawing.c',
  'lettering.c',
  'palette.c',
  'pointer.c',
  'search.c',
)
