/* Lets a rig's shapes drive its compressed textures. */
#pragma once

#include "core/data/performance.h"

/* Fills in the products of a performance that has a basis and is not yet shared. `poses` has a frame for each of the
 * basis's items, in their order: the weights of the rig's shapes that the item shows. */
gboolean mien_performance_drive_textures(MienPerformance *performance, const MienTake *poses, GError **error);
