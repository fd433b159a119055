/* The head's form before it has lids, lips and ears: the smoothest surface through anthropometric points, and a nose.
 *
 * The whole sculpt is in centimetres. X points to the face's left, Y up from the pupils, Z forward from the ear canals.
 */
#pragma once

#include "core/sample/shaping.h"

typedef struct MienForm MienForm;

MienForm *mien_form_new(void);
void mien_form_free(MienForm *form);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienForm, mien_form_free)

/* The surface, without the nose, as seen from the middle of the head. Azimuth 0 is the front; both are in radians. */
MienVec3 mien_form_at(const MienForm *form, float azimuth, float elevation);

/* The surface, without the nose, on the line from the middle of the head through `point`. */
MienVec3 mien_form_under(const MienForm *form, MienVec3 point);

/* How far forward the face is at (x, y), without the nose. */
float mien_form_depth(const MienForm *form, float x, float y);

/* Where the nose takes a point of the surface. */
MienVec3 mien_form_raise_nose(MienVec3 point);

/* 1 deep in a nostril, 0 outside. */
float mien_form_nostril(MienVec3 point);
