unit_tests += files(
  'test-fuzz-cases.c',
)

if get_option('fuzz')
  executable('fuzz', 'fuzz.c', dependencies: test_support, link_args: '-fsanitize=fuzzer')
endif
