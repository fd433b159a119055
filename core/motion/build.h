/* Makes a motion graph of an actor's clips: a whole working one is suggested, and the artist's edits are laid over it.
 *
 * Each take is a state, with a trigger of its own name that reaches it from any other. The state at rest comes first,
 * and loops. A take that comes back to rest plays once and then returns there; any other loops. */
#pragma once

#include "core/base/progress.h"
#include "core/motion/edits.h"
#include "core/motion/motion.h"

/* `blend_seconds` is for the blends that `edits` give no time. Edits that no longer fit the clips are passed over with
 * a warning, so that the graph can still be seen and mended; so is a state that cannot be reached. */
MienMotion *mien_motion_build(const MienClips *clips, JsonObject *edits, float blend_seconds, MienProgress *progress,
                              GError **error);
