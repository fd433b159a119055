/* A motion graph: states that are clips trimmed from an actor's takes, and the transitions between them. It holds the
 * frames' weights but not their bases, so an edit is quick to compute and small to cache. runtime/mien-player.h plays
 * it.
 *
 * Frames are numbered through all the takes, as in core/data/clips.h. Artists count them within a take. */
#pragma once

#include "core/data/clips.h"
#include "runtime/mien-player.h"

/* The ways of measuring how far two frames are apart. */
typedef enum {
    MIEN_GAUGE_FACE,             /* geometry and texture together; it finds loops and entries */
    MIEN_GAUGE_GEOMETRY,         /* the root mean square over the vertices, in mm */
    MIEN_GAUGE_TEXTURE,          /* the same over the face's pixels, in levels of 255 */
    MIEN_GAUGE_GEOMETRY_WEIGHTS, /* the weights as they are, for those who drive other things by them */
    MIEN_GAUGE_TEXTURE_WEIGHTS,
    MIEN_GAUGE_COUNT,
} MienGauge;

typedef struct {
    int take;
    gboolean loops, is_reachable;
    int loop_first, loop_last; /* where it loops, or would */
} MienStateDetails;

typedef struct {
    MienValue value;
    int take_count;
    GStrv take_names;
    MienCapturedTake *takes;

    float frame_rate;
    int frame_count, shape_count, weight_count;
    float *frames;       /* [frame][weight]: the geometry's `shape_count`, then the texture's */
    float *gauge_scales; /* [gauge][weight] */
    float gauge_limits[MIEN_GAUGE_COUNT];

    int state_count, transition_count, trigger_count, start;
    GStrv state_names, trigger_names;
    MienPlayState *states;
    MienStateDetails *details;
    MienPlayTransition *transitions;
} MienMotion;

MIEN_DECLARE_VALUE(MienMotion, motion)

/* What a player needs. It borrows from the motion. */
MienPlayGraph mien_motion_graph(const MienMotion *motion);

static inline float *mien_motion_frame(const MienMotion *motion, int frame)
{
    return motion->frames + (gsize)frame * motion->weight_count;
}

/* The first frame of the take that a state is cut from. */
static inline int mien_motion_origin(const MienMotion *motion, int state)
{
    return motion->takes[motion->details[state].take].first_frame;
}

static inline gboolean mien_transition_is_loop(const MienPlayTransition *transition)
{
    return transition->from == transition->to && transition->trigger == MIEN_NO_TRIGGER;
}

/* The transition between two states that is not a loop, or NULL. `from` may be MIEN_ANY_STATE. */
const MienPlayTransition *mien_motion_transition(const MienMotion *motion, int from, int to);

/* The transition that a state takes by itself, which may be its loop. NULL if it holds its last frame. */
const MienPlayTransition *mien_motion_way_out(const MienMotion *motion, int state);

/* Fails unless the motion was made from these clips. */
gboolean mien_motion_check_clips(const MienMotion *motion, const MienClips *clips, GError **error);
