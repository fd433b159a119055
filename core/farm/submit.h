/* Giving a graph's work to a farm, and taking the results back. Only these functions, on the artist's machine, touch
 * the project. They block. */
#pragma once

#include "core/farm/standing.h"

/* Fills `job` with the steps that `project` lacks, writes its folder, and on Slurm starts it. What an earlier job left
 * in the folder is collected first, so submitting again does only what failed. */
gboolean mien_job_submit(MienJob *job, const MienGraph *graph, MienStore *project, GCancellable *cancellable,
                         GError **error);

/* Merges the results so far into the project. Those of a job that has ended are then removed from its folder. */
gboolean mien_job_collect(const MienJobStanding *standing, MienStore *project, GCancellable *cancellable,
                          GError **error);

gboolean mien_job_cancel(const MienJob *job, GError **error);
