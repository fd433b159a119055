unit_tests += files(
  'test-export.c',
  'test-motion.c',
)
