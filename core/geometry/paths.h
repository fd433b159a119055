/* Distances along a mesh's surface. Two lips that touch are far apart by this measure, as the way leads round the
 * corner of the mouth. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    int place; /* −1 where there is no further one */
    float distance;
} MienNearPlace;

/* For each vertex, the `most` nearest of `count` places within `reach`, nearest first. Paths run along edges and across
 * polygons from corner to corner, and cross seams; so they are up to a tenth longer than the shortest. */
MienNearPlace *mien_paths_nearest(const MienMesh *mesh, const MienSurfacePoint *places, int count, int most,
                                  float reach);
