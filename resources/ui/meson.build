# What only the editor needs. Its application registers it.
ui_resources = gnome.compile_resources('ui-resources', 'ui.gresource.xml', c_name: 'mien_ui',
  extra_args: '--manual-register')
