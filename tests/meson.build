# Each folder adds to these lists. A test is one program, made from one file.
unit_tests = []  # need nothing outside the repository
real_tests = []  # need the data that MIEN_TEST_DATA names, and skip without it
system_tests = []  # need other programs, and run in the optimised build
benchmarks = []

test_support_sources = []
subdir('support')
test_support = declare_dependency(
  link_with: static_library('test-support', test_support_sources, dependencies: nodes),
  dependencies: nodes,
)

test_environment = environment({
  'G_DEBUG': 'fatal-criticals',
  'G_SLICE': 'always-malloc',
  'LC_ALL': 'C.UTF-8',
  # A small quarantine saves most of the page faults. A sanitizer's own status, 1, would pass for a refused input.
  'ASAN_OPTIONS': 'quarantine_size_mb=16:exitcode=99',
  'MESA_SHADER_CACHE_DIR': meson.current_build_dir(),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'MIEN_BUILD_DIR': meson.project_build_root(),
  'MIEN_SOURCE_DIR': meson.project_source_root(),
})

# Written once, for test_copy_sample().
programs += custom_target(output: 'tiny-sample',
  command: [programs[0], 'sample', '@OUTPUT@', '--scans=3', '--triangles=12000', '--texture-size=128'])

subdir('align')
subdir('app')
subdir('base')
subdir('bench')
subdir('capture')
subdir('data')
subdir('editing')
subdir('fuzz')
subdir('game')
subdir('farm')
subdir('geometry')
subdir('graph')
subdir('image')
subdir('io')
subdir('maps')
subdir('mocap')
subdir('nodes')
subdir('pca')
subdir('physical')
subdir('real')
subdir('render')
subdir('report')
subdir('rig')
subdir('sample')
subdir('solve')
subdir('store')
subdir('threads')

foreach suite, sources : {'unit': unit_tests, 'real': real_tests, 'system': system_tests, 'bench': benchmarks}
  foreach source : sources
    name = fs.stem(source)
    program = executable('@0@-@1@'.format(suite, name), source, dependencies: test_support, build_by_default: false)
    if suite == 'bench'
      benchmark(name, program, env: test_environment, depends: programs, timeout: 3600, verbose: true)
    else
      test(name, program, suite: suite, protocol: 'tap', env: test_environment, depends: programs, timeout: 900)
    endif
  endforeach
endforeach

if adwaita.found()
  subdir('ui')
endif
