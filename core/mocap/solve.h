/* Mocap Solve: the shape weights and head poses that carry a rig's skin along a take's markers.
 *
 * It first learns, from frames all through the take, the markers' scale, where each one rests and how well the rig can
 * follow it. Each frame is then a bounded least-squares problem, in which weights are believed to be small, alike on
 * the two sides of the face, and close to those of the frames around, unless the markers say otherwise. So a shape that
 * the markers barely see stays quiet, and a blink stays sharp. Joints carry what the shapes then still miss. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mask.h"
#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/mocap/matches.h"

/* Which markers get a joint. */
typedef enum { MIEN_TOUCH_UP_NONE, MIEN_TOUCH_UP_LIDS_AND_LIPS, MIEN_TOUCH_UP_ALL } MienTouchUp;

typedef struct {
    float smoothing; /* each of these three scales a belief: 0 drops it, and 1 suits a speaking face */
    float sparsity;
    float symmetry;
    float heaviest; /* scales the range of every weight */
    float split;    /* a fourth belief: that shapes do not cancel. See frame.h. */
    MienTouchUp touch_up;
    int region_count;                /* up to 1 solves the whole face at once */
    const MienMask *painted_regions; /* in place of those that are found; may be NULL */
    gboolean is_own_face;            /* the rig's neutral is the performer's, however far off the markers sit */
    gboolean has_neutral_frame;      /* without one, a frame is chosen if the face is not the rig's */
    int neutral_frame;
} MienMocapOptions;

#define MIEN_MOCAP_OPTIONS_DEFAULT ((MienMocapOptions){1, 1, 1, 1, 1, MIEN_TOUCH_UP_LIDS_AND_LIPS})

/* The markers may be in any unit and orientation. The result has them in the rig's, moving with the head, whose pose
 * is relative to its first. */
MienTake *mien_mocap_solve_matched(const MienRig *rig, const MienTake *take, const MienMatches *matches,
                                   const MienMocapOptions *options, MienProgress *progress, GError **error);

/* The same after mien_markers_match(). */
MienTake *mien_mocap_solve(const MienRig *rig, const MienTake *take, const MienMocapOptions *options,
                           MienProgress *progress, GError **error);
