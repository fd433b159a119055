/* Plays a motion graph by a trigger script, and turns rows of weights into a performance to show or export. */
#pragma once

#include "core/base/progress.h"
#include "core/data/performance.h"
#include "core/motion/motion.h"
#include "core/motion/triggers.h"

typedef struct {
    const MienTriggers *triggers; /* NULL for a tour that pulls each in turn */
    double seconds;               /* 0 to go on until the last trigger has played out */
    double frame_rate;            /* 0 for the clips' own */
} MienPlayOptions;

/* A take whose channels are the geometry's components, and then "texture.<region>.<component>.<r, g or b>". A trigger
 * is pulled at the first frame that is not before its time, and shows from the next. */
MienTake *mien_motion_play(const MienMotion *motion, const MienClips *clips, const MienPlayOptions *options,
                           MienProgress *progress, GError **error);

/* The face acting such a take; with NULL, all the clips' frames one after another. */
MienPerformance *mien_clips_perform(const MienClips *clips, const MienTake *played);
