/* A job on Slurm: an array for each step, with a task for each part. Slurm's programs are called without a shell, and
 * the script that they get is always the same, so no name can become a command. */
#pragma once

#include "core/farm/job.h"

/* Whether this machine has Slurm's programs. */
gboolean mien_slurm_check(GError **error);

gboolean mien_slurm_submit(const MienJob *job, GError **error);
gboolean mien_slurm_cancel(const MienJob *job, GError **error);

/* The parts that Slurm has not finished with. */
GHashTable *mien_slurm_queue(const MienJob *job, GError **error);

/* FALSE if the part is not among them. Otherwise it is waiting or running. */
gboolean mien_slurm_find(GHashTable *queue, const MienJob *job, int step, int part, MienPartState *state);
