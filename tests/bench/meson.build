benchmarks += files(
)
