/* What the files that build a motion graph share. */
#pragma once

#include "core/motion/build.h"

typedef struct {
    MienMotion *motion;
    JsonObject *edits;
    float blend_seconds;
    MienProgress *progress;
} MienBuilding;

static inline int mien_building_frames(const MienBuilding *building, float seconds)
{
    return (int)lroundf(seconds * building->motion->frame_rate);
}

/* Narrows `range` to the frame of `state` that the edit's `member` names, if it names one. A frame outside the range is
 * moved into it, with a warning if that is a mistake. */
MienPlayState mien_building_pin(const MienBuilding *building, int state, JsonObject *edit, const char *member,
                                MienPlayState range);

/* states.c. Fails if the edits leave none. */
gboolean mien_building_add_states(const MienBuilding *building, GError **error);

/* transitions.c. Adds them with their triggers, and finds which states they reach. */
void mien_building_add_transitions(const MienBuilding *building);
