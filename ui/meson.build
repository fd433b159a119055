ui_sources = files('application.c')
foreach folder : ['common', 'workspace', 'canvas', 'inspector', 'viewport', 'viewport/states', 'dialogs', 'window']
  subdir(folder)
endforeach

# Newer versions then neither warn of what they have deprecated since, nor offer what the oldest lacks.
ui_arguments = [
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8', '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2', '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
]

ui = declare_dependency(
  link_with: static_library('mien-ui', ui_sources, ui_resources, c_args: ui_arguments, c_pch: 'pch/gtk-pch.h',
    dependencies: [nodes, adwaita, gamepads]),
  compile_args: ui_arguments,
  dependencies: [nodes, adwaita],
)
