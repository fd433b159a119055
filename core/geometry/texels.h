/* A mesh drawn in its UVs: the surface point that each texel of a UDIM tile shows. */
#pragma once

#include "core/data/topology.h"

typedef struct {
    MienTopology *topology;
    MienVec2 origin; /* the UV of the tile's lower left corner */
    int size;
    int *triangles; /* size × size, rows from the top; −1 where no triangle covers the texel's centre */
} MienTexels;

/* `chosen` has a flag for each triangle, or is NULL for all of them. Give it MienParts' `skin_triangles`, and parts
 * whose UVs overlap the skin's cannot overwrite it. Where chosen triangles overlap, the first wins. */
MienTexels *mien_texels_new(const MienTopology *topology, const guint8 *chosen, int udim, int size);
void mien_texels_free(MienTexels *texels);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienTexels, mien_texels_free)

/* FALSE for a texel that shows nothing. */
gboolean mien_texels_point(const MienTexels *texels, int x, int y, MienSurfacePoint *at);

/* The tiles, as rising ints, that hold the centre of a chosen triangle. Empty for a mesh without UVs. */
GArray *mien_texels_udims(const MienTopology *topology, const guint8 *chosen);
