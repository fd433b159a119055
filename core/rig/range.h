/* A rig's range of motion: a take that goes through all that the rig can do. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/take.h"

/* The frames of `given`, a take of weights that may be NULL, on the rig's own shapes. After them come poses for what it
 * leaves out: each shape at the ends of its range, each left with its right, and each corrective at its fullest. */
MienTake *mien_range_of_motion(const MienRig *rig, const MienTake *given, MienProgress *progress, GError **error);
