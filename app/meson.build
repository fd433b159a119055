subdir('cli')
programs = [executable('mien-cli', cli_sources, dependencies: nodes, install: true)]
