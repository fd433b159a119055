/* Trims, loops and transitions, proposed from distance in weight space. Each needs only a motion's frames and scales.
 */
#pragma once

#include "core/motion/motion.h"

/* Where to leave one stretch of frames and enter another. */
typedef struct {
    int exit, entry;
} MienJoin;

/* In frames. A blend as long as its loop would never end. */
static inline int mien_loop_longest_blend(MienJoin loop)
{
    return (loop.exit - loop.entry) / 2;
}

/* Of `count` clips, the one that is the face at rest: by its name, or else the nearest to how they all begin. */
int mien_suggest_rest(const MienMotion *motion, char *const *names, const MienPlayState *clips, int count);

/* Whether the clip ends near the row `rest`, as an expression does that comes and goes. */
gboolean mien_clip_returns(const MienMotion *motion, MienPlayState clip, const float *rest);

/* The clip without the stillness before it moves, and without that after it unless `keeps_end`. */
MienPlayState mien_suggest_trim(const MienMotion *motion, MienPlayState clip, gboolean keeps_end);

/* The frames in which the clip is still setting out from its first, and those in which it has nearly come back to its
 * last. A trigger may enter anywhere in the one, and the clip may be left anywhere in the other. */
MienPlayState mien_clip_opening(const MienMotion *motion, MienPlayState clip);
MienPlayState mien_clip_closing(const MienMotion *motion, MienPlayState clip);

/* Two clips, and where to look in each. */
typedef struct {
    MienPlayState from, to;
    MienPlayState exits, entries;
    int blend_frames;
} MienJoinSearch;

/* The exit and the entry from which the two clips run most alike through a blend. */
MienJoin mien_suggest_join(const MienMotion *motion, const MienJoinSearch *search);

/* The same from a clip back into itself. A long loop is preferred, unless a shorter one is much smoother. */
MienJoin mien_suggest_loop(const MienMotion *motion, const MienJoinSearch *search);
