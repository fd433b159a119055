unit_tests += files(
  'test-cli.c',
  'test-pipeline.c',
  'test-render-command.c',
)
system_tests += files(
  'test-installed.c',
)
