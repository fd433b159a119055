/* Overlapping round regions that cover a mesh. What is solved region by region is blended with their shares, which sum
 * to 1 at every vertex, so no seam shows. They are round in space, not along the skin: lashes share a region with
 * their lid, and the upper lip with the lower. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

typedef struct {
    int count;
    int *vertices;
    float *closeness; /* 1 at the centre, falling smoothly to 0 at the rim */
    float *shares;
} MienRegion;

/* An array of MienRegion whose centres are about `spacing` apart. */
GArray *mien_regions_new(const MienVec3 *points, int count, float spacing);

/* Adds matrix · from, times the region's share, to `to` at each of its vertices. The matrix is in rows. */
void mien_region_add_mapped(const MienRegion *region, const double matrix[3][3], const MienVec3 *from, MienVec3 *to);
