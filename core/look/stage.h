/* The stage is the space in which everything is shown, whatever its unit, place and orientation: the head stands
 * upright (+y) at the origin, faces +z, and about fills the unit sphere. So one camera suits every mesh. */
#pragma once

#include "core/base/transform.h"
#include "core/data/mesh.h"
#include "core/data/take.h"

/* Three points fix a pose, but so loosely that one careless click would tip the head over. */
#define MIEN_LEAST_LOCATORS 4

/* The bounds of points. Those that are NaN are passed over. */
typedef struct {
    MienVec3 low, high;
} MienBounds;

#define MIEN_BOUNDS_EMPTY ((MienBounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void mien_bounds_add(MienBounds *box, MienVec3 p)
{
    box->low = (MienVec3){MIN(p.x, box->low.x), MIN(p.y, box->low.y), MIN(p.z, box->low.z)};
    box->high = (MienVec3){MAX(p.x, box->high.x), MAX(p.y, box->high.y), MAX(p.z, box->high.z)};
}

static inline MienVec3 mien_bounds_centre(const MienBounds *box)
{
    return mien_lerp(box->low, box->high, 0.5f);
}

/* What carries `mesh` onto the stage. Locators in left and right pairs tell how it lies; without them it keeps its
 * axes and is shown whole. */
MienTransform mien_stage_mesh(const MienMesh *mesh);

/* The same for a take's markers, as they are in its first frame. */
MienTransform mien_stage_markers(const MienTake *take);

/* What carries `locators` onto those of the same names in `reference`. FALSE if they share too few to tell. */
gboolean mien_locators_match(const MienLocators *locators, const MienLocators *reference, MienTransform *result);

/* The plane between the two halves of a face, in its mesh's coordinates. */
typedef struct {
    MienVec3 point, normal;
} MienMirror;

/* Through the pairs of left and right locators; without any, through the middle of the stage. */
MienMirror mien_mirror_of(const MienLocators *locators, const MienTransform *stage);

static inline MienVec3 mien_mirror_point(const MienMirror *mirror, MienVec3 point)
{
    return mien_add_scaled(point, mirror->normal, -2 * mien_dot(mien_subtract(point, mirror->point), mirror->normal));
}

/* The name of the locator or shape on the other side of the face ("lid_L" for "lid_R", "RightEar" for "LeftEar"), or
 * NULL if the name has no side. `is_left`, which may be NULL, is set to the side of `name`. */
char *mien_opposite_name(const char *name, gboolean *is_left);
