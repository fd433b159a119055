unit_tests += files(
  'test-jobs.c',
)
system_tests += files(
  'test-slurm.c',
)
