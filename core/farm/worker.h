/* One worker of a farm job. It reads the inputs and the job's folder, and never opens the project. */
#pragma once

#include "core/farm/job.h"

/* Runs every item of a part, even after one has failed, and records how it went. Running it again is harmless. */
gboolean mien_job_work(const MienJob *job, int step, int part, GCancellable *cancellable, GError **error);
