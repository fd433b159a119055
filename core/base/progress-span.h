/* Progress through work that is made of stages, each of which counts its own from 0 to 1. */
#pragma once

#include "core/base/progress.h"

/* Later steps are fractions of the stage that ends at `end` of the whole, and begins where the one before it ended. */
void mien_progress_begin_stage(MienProgress *progress, double end);
