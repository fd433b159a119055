/* A take of weights, carried to a rig by the names of its shapes. */
#pragma once

#include "core/base/progress.h"
#include "core/base/transform.h"
#include "core/data/rig.h"
#include "core/data/take.h"

/* A channel drives the shape of the same plain name; failing that, both halves of a shape that the rig splits, or half
 * of one that it does not. Weights are clamped to `heaviest` times their ranges.
 *
 * A head that only turns, about the origin with Y up and facing +Z, is made to turn on the rig's neck. `upright`
 * carries the rig to that pose, with its head filling the unit sphere. */
MienTake *mien_take_retarget(const MienTake *take, const MienRig *rig, const MienTransform *upright, float heaviest,
                             MienProgress *progress, GError **error);
