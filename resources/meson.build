# What both programs need: templates and shaders. mien_init() registers it.
core_resources = gnome.compile_resources('core-resources', 'core.gresource.xml', c_name: 'mien_core',
  extra_args: '--manual-register')

if adwaita.found()
  subdir('ui')
  subdir('desktop')
endif
