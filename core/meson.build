core_sources = [core_resources]
foreach folder : ['base', 'data', 'io', 'geometry', 'image', 'solve', 'align', 'maps', 'rig', 'render', 'store', 'graph', 'report', 'view', 'sample']
foreach folder : ['base', 'data', 'io', 'geometry', 'image', 'solve', 'maps', 'rig', 'render', 'paint', 'store', 'graph', 'view', 'sample']
  subdir(folder)
endforeach

core = declare_dependency(
  link_with: static_library('mien-core', core_sources, include_directories: root, dependencies: core_dependencies),
  include_directories: root,
  dependencies: core_dependencies,
)
