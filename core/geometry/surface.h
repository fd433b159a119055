/* An index of a mesh's triangles, for nearest points and rays. Queries may come from any number of threads, and give
 * the same answer every time. */
#pragma once

#include "core/data/topology.h"

typedef struct MienSurface MienSurface;

typedef struct {
    MienSurfacePoint at;
    MienVec3 position;
    MienVec3 normal; /* of the triangle, by its winding */
    float distance;
} MienHit;

/* Copies what it needs. `chosen` has a flag for each triangle, or is NULL for all of them. */
MienSurface *mien_surface_new(const MienTopology *topology, const MienVec3 *points, const guint8 *chosen);
void mien_surface_free(MienSurface *surface);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSurface, mien_surface_free)

/* The nearest point within `reach`, which may be INFINITY; a short reach is quicker. Ties go to the lowest triangle. */
gboolean mien_surface_nearest(const MienSurface *surface, MienVec3 point, float reach, MienHit *hit);

/* The same among the triangles whose normal has a cosine of at least `least_cosine` with the unit vector `facing`. */
gboolean mien_surface_nearest_facing(const MienSurface *surface, MienVec3 point, float reach, MienVec3 facing,
                                     float least_cosine, MienHit *hit);

/* The first triangle, from either side, that a ray meets within `reach`. `direction` is a unit vector. */
gboolean mien_surface_cast(const MienSurface *surface, MienVec3 origin, MienVec3 direction, float reach, MienHit *hit);

/* Whether there is such a triangle: quicker than finding it. */
gboolean mien_surface_blocks(const MienSurface *surface, MienVec3 origin, MienVec3 direction, float reach);
