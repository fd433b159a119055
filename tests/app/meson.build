unit_tests += files(
  'test-render-command.c',
)
