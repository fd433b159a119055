/* What the bakers of shape share. Private to core/maps. */
#pragma once

#include "core/maps/baker.h"

/* The mean curvature of a triangle in 1/mm, from how its vertices' normals turn along its edges. */
float mien_triangle_curvature(const MienBaker *baker, const int *corners, const MienVec3 *points,
                              const MienVec3 *normals);
