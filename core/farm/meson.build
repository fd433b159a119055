core_sources += files(
  'job.c',
  'slurm.c',
  'standing.c',
  'submit.c',
  'worker.c',
)
