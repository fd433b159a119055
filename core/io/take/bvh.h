/* BVH: a tree of joints, and their positions and angles over time. To Mien each joint is a marker. */
#pragma once

#include "core/data/take.h"

/* Each joint gives a marker of its name, and each End Site away from its joint one named "<joint>_end". A position
 * channel stands in place of the joint's OFFSET. The format has no unit. */
MienTake *mien_bvh_read(const char *path, GError **error);

/* The first marker is the root, and the others hang from it. BVH cannot hide a marker, so a hidden one stays where it
 * was last seen. `name` is for errors. */
GBytes *mien_bvh_encode(const MienTake *take, const char *name, GError **error);
