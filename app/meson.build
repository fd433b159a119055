subdir('cli')
programs = [executable('mien-cli', cli_sources, dependencies: nodes, install: true)]
if adwaita.found()
  programs += executable('mien', 'mien.c', dependencies: ui, install: true)
  install_man('mien.1')
endif

installed_files += custom_target(output: 'mien-cli.1', command: [programs[0], '--man'], capture: true, install: true,
  install_dir: get_option('mandir') / 'man1')
install_data('completion/mien-cli.bash', rename: 'mien-cli',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
install_data('completion/mien-cli.zsh', rename: '_mien-cli', install_dir: get_option('datadir') / 'zsh' / 'site-functions')
install_data('completion/mien-cli.fish', install_dir: get_option('datadir') / 'fish' / 'vendor_completions.d')
install_subdir(meson.project_source_root() / 'docs', strip_directory: true,
  install_dir: get_option('datadir') / 'doc' / 'mien')
