/* The features that fill the openings in the head's grid, and the measurements that shapes and paint share with them.
 */
#pragma once

#include "core/sample/head/form.h"
#include "core/sample/head/loft.h"

#define MIEN_EYE_CENTRE ((MienVec3){3.15f, 0, 6.92f})
#define MIEN_EYE_RADIUS 1.4f

/* Rings of the lids. */
enum { MIEN_RING_FOLD = 3, MIEN_RING_CREASE, MIEN_RING_LASHES = 7, MIEN_RING_WATERLINE, MIEN_RING_TUCK };

/* Rings of the lips. */
enum { MIEN_RING_VERMILION = 5, MIEN_RING_CONTACT = 10, MIEN_RING_INNER_LIP = 12 };

#define MIEN_MOUTH_HALF_WIDTH 2.5f

/* Each fills the opening inside `rim`, whose UVs span `uv_radii` about `uv_centre`. */
void mien_add_eye(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii);
void mien_add_mouth(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii);
void mien_add_ear(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii);

/* Teeth, gums and tongue. */
void mien_add_teeth(MienLoft *loft);

/* The edge of the left eye's opening, seen from the front. */
MienVec2 mien_lid_margin(float angle);

/* How far forward a lid lies at (x, y) when it rests on the left eyeball. */
float mien_lid_depth(float x, float y);

/* The height at which the lips meet. */
float mien_lip_line(float x);
