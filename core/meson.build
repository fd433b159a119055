core_sources = []
subdir('align')
subdir('base')
subdir('camera')
subdir('capture')
subdir('data')
subdir('editing')
subdir('farm')
subdir('game')
subdir('geometry')
subdir('graph')
subdir('identity')
subdir('image')
subdir('io')
subdir('io/texture')
subdir('look')
subdir('io/camera')
subdir('maps')
subdir('mocap')
subdir('motion')
subdir('pca')
subdir('paint')
subdir('physical')
subdir('render')
subdir('report')
subdir('rig')
subdir('sample')
subdir('solve')
subdir('store')
subdir('texture')
subdir('view')

core = declare_dependency(
  link_with: static_library('mien-core', core_sources, core_resources, include_directories: root,
    dependencies: core_dependencies, link_with: runtime, c_pch: 'pch/glib-pch.h'),
  include_directories: root,
  dependencies: core_dependencies,
)
