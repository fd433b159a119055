/* Denoising by projecting the scans on themselves. A patch of skin moves in few ways, and its noise in as many as there
 * are frames; so in each region, every frame is rebuilt from the ways that stand out from the noise. */
#pragma once

#include "core/base/progress.h"
#include "core/rig/grid.h"
#include "core/rig/sequence.h"

/* At a `strength` of 1, what is no stronger than the measured noise goes; at 0 nothing does. */
MienSequence *mien_sequence_denoise(const MienSequence *sequence, const MienGrid *grid, float strength,
                                    MienProgress *progress, GError **error);
