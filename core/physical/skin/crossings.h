/* Where a mesh passes through itself. */
#pragma once

#include "core/data/topology.h"

/* A flag for each triangle: whether it cuts one that it shares no vertex with. */
guint8 *mien_find_crossings(const MienTopology *topology, const MienVec3 *points);
