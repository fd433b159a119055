/* Mocap Solve: the shape weights and head poses that carry a rig's locators along a take's markers.
 *
 * It first learns, from frames all through the take, the markers' scale, how each one sits off its locator and how
 * well the rig can follow it. Each frame is then a bounded least-squares problem, in which weights are believed to be
 * small, alike on the two sides of the face, and close to those of the frames around, unless the markers say otherwise.
 * So a shape that the markers barely see stays quiet, and a blink stays sharp. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/take.h"

typedef struct {
    float smoothing; /* each of these three scales a belief: 0 drops it, and 1 suits a speaking face */
    float sparsity;
    float symmetry;
    float heaviest; /* the upper bound of a weight */
} MienMocapOptions;

#define MIEN_MOCAP_OPTIONS_DEFAULT ((MienMocapOptions){1, 1, 1, 1})

/* The markers may be in any unit and orientation. The result has them in the rig's, moving with the head, whose pose
 * is relative to its first. */
MienTake *mien_mocap_solve(const MienRig *rig, const MienTake *take, const MienMocapOptions *options,
                           MienProgress *progress, GError **error);
