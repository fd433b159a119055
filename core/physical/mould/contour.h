/* The surface of a solid that is given as a field on a grid, by marching cubes. It is closed, and each of its edges has
 * exactly two triangles. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    int size[3];
    MienVec3 origin;
    float cell;
} MienGrid;

static inline MienVec3 mien_grid_point(const MienGrid *grid, int x, int y, int z)
{
    return mien_add_scaled(grid->origin, (MienVec3){(float)x, (float)y, (float)z}, grid->cell);
}

/* Fills in the field at one z, row after row: negative inside the solid, and not negative on the grid's faces. */
typedef void (*MienSliceFunc)(int z, float *values, gconstpointer data);

MienMesh *mien_contour(const MienGrid *grid, MienSliceFunc func, gconstpointer data);
