unit_tests += files(
  'test-optical-flow.c',
)
