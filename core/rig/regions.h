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

/* The same with given centres and radii. A vertex that none reaches has no shares. */
GArray *mien_regions_around(const MienVec3 *points, int count, const MienVec3 *centres, const float *reaches,
                            int region_count);

/* Adds matrix · from, times the region's share, to `to` at each of its vertices. The matrix is in rows. */
void mien_region_add_mapped(const MienRegion *region, const double matrix[3][3], const MienVec3 *from, MienVec3 *to);

/* The same with a `to_count` × `from_count` matrix that mixes whole fields, which lie one after another. */
void mien_region_add_mixed(const MienRegion *region, int vertex_count, const float *matrix, const MienVec3 *from,
                           int from_count, MienVec3 *to, int to_count);

/* A few hundred of a region's vertices, as the rows of a least-squares problem. */
typedef struct {
    int count;
    int *vertices;
    float *roots; /* of their weights, which sum to 1 unless the region is hardly trusted at all; times the scale */
} MienRegionRows;

/* `trusts` has a weight from 0 to 1 for each vertex of the mesh. */
MienRegionRows mien_region_rows(const MienRegion *region, const float *trusts, float scale);
void mien_region_rows_clear(MienRegionRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienRegionRows, mien_region_rows_clear)

/* Writes a field's weighted values as three columns, x y z. Returns the sum of their squares. */
double mien_region_rows_fill(const MienRegionRows *rows, const MienVec3 *field, double *columns);
