unit_tests += files(
  'test-report.c',
)
