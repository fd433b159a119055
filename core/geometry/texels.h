/* A mesh drawn in its UVs: the surface point that each texel of a UDIM tile shows. */
#pragma once

#include "core/data/topology.h"

/* A triangle's first corner in texels, and how its other two corners' weights change with x and with y. */
typedef struct {
    double x, y;
    double slopes[2][2];
} MienTexelPlane;

typedef struct {
    MienTopology *topology;
    MienVec2 origin; /* the UV of the tile's lower left corner */
    int size;
    int *triangles;         /* size × size, rows from the top; −1 where no triangle covers the texel's centre */
    MienTexelPlane *planes; /* for each triangle */
} MienTexels;

/* `chosen` has a flag for each triangle, or is NULL for all of them. Give it MienParts' `skin_triangles`, and parts
 * whose UVs overlap the skin's cannot overwrite it. Where chosen triangles overlap, the first wins. */
MienTexels *mien_texels_new(const MienTopology *topology, const guint8 *chosen, int udim, int size);
void mien_texels_free(MienTexels *texels);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienTexels, mien_texels_free)

static inline void mien_texel_weights(const MienTexelPlane *plane, int x, int y, float *weights)
{
    for (int k = 0; k < 2; k++)
        weights[k + 1] = (float)(plane->slopes[k][0] * (x - plane->x) + plane->slopes[k][1] * (y - plane->y));
    weights[0] = 1 - weights[1] - weights[2];
}

/* FALSE for a texel that shows nothing. */
static inline gboolean mien_texels_point(const MienTexels *texels, int x, int y, MienSurfacePoint *at)
{
    at->triangle = texels->triangles[(gsize)y * texels->size + x];
    if (at->triangle < 0)
        return FALSE;
    mien_texel_weights(&texels->planes[at->triangle], x, y, at->weights);
    return TRUE;
}

/* The tiles, as rising ints, that hold the centre of a chosen triangle. Empty for a mesh without UVs. */
GArray *mien_texels_udims(const MienTopology *topology, const guint8 *chosen);
