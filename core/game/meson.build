core_sources += files(
  'acting.c',
  'drawing.c',
  'export.c',
  'pack.c',
)

# The files of runtime/ that are copied into each game's folder.
game_resources = gnome.compile_resources('game-resources', 'game.gresource.xml', c_name: 'mien_game',
  source_dir: meson.project_source_root() / 'runtime', extra_args: '--manual-register')
core_resources = [core_resources, game_resources]
