# node_sources: one file a node; scan-import.c defines mien_node_scan_import. node_helpers: code that nodes share.
node_sources = []
node_helpers = []
foreach family : ['input', 'align', 'maps', 'rig', 'capture', 'animate', 'compress', 'play', 'physical', 'output', 'layout']
  subdir(family)
endforeach

node_list = ''
foreach source : node_sources
  node_list += 'NODE(mien_node_@0@) '.format(fs.stem(source).underscorify())
endforeach
node_list_header = configure_file(output: 'node-list.h', configuration: {'MIEN_EACH_NODE(NODE)': node_list})

nodes = declare_dependency(
  link_with: static_library('mien-nodes', 'nodes.c', node_list_header, node_sources, node_helpers, dependencies: core,
    c_pch: '../core/pch/glib-pch.h'),
  dependencies: core,
)
