unit_tests += files(
  'test-motion.c',
)
