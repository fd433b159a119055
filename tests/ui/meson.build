ui_tests = files(
  'test-canvas.c',
  'test-chooser.c',
  'test-documents.c',
  'test-evaluating.c',
  'test-farm.c',
  'test-session.c',
  'test-states.c',
  'test-viewer.c',
)
ui_benchmarks = files(
  'bench-editor.c',
)

ui_harness = declare_dependency(
  link_with: static_library('ui-harness', 'chooser.c', 'harness.c', dependencies: [test_support, ui],
    build_by_default: false),
  link_args: ['-Wl,--wrap=mien_choose_file', '-Wl,--undefined=ui_choose_file'],
  dependencies: [test_support, ui],
)

foreach source : ui_tests
  program = executable('ui-' + fs.stem(source), source, dependencies: ui_harness, build_by_default: false)
  test(fs.stem(source), program, suite: 'ui', protocol: 'tap', env: test_environment, depends: programs, timeout: 900)
endforeach

foreach source : ui_benchmarks
  program = executable('ui-' + fs.stem(source), source, dependencies: ui_harness, build_by_default: false)
  benchmark(fs.stem(source), program, env: test_environment, timeout: 3600, verbose: true)
endforeach
