test_support_sources += files(
  'support.c',
)
