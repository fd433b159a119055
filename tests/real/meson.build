real_tests += files(
)
