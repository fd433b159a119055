/* Adding joints to a solved take, beside those that its rig has. */
#pragma once

#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/geometry/adjacency.h"

/* Gives `take` the joints that it or else `rig` has, and those of `added` whose names are new, at rest. `added` may be
 * NULL. A new joint hangs from the joint that held its skin, and takes its share from the old ones. */
void mien_take_add_joints(MienTake *take, const MienRig *rig, const MienJoints *added);

/* A flag for each part: whether any shape moves it by more than a hair. */
guint8 *mien_moving_parts(const MienRig *rig, const MienParts *parts);
