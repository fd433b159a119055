subdir('cli')
programs = [executable('mien-cli', cli_sources, dependencies: nodes, install: true)]
if adwaita.found()
  programs += executable('mien', 'mien.c', dependencies: ui, install: true)
endif
