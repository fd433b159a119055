ui_sources += files(
  'diagram.c',
  'director.c',
  'drawing.c',
  'edit.c',
  'form.c',
  'gamepad.c',
  'state-view.c',
  'strip.c',
)

gamepads = dependency('manette-0.2', include_type: 'system', required: get_option('gamepads'))
configure_file(output: 'gamepad-support.h', configuration: {'MIEN_MANETTE': gamepads.found() ? 1 : 0})
