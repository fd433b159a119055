/* A rig as a take's markers see it: where each marker rests, and how each shape moves it. Lengths are millimetres. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/take.h"

typedef struct {
    int count, shape_count;
    float millimetres; /* in one unit of the rig */
    int *in_take;      /* each marker's index among the take's */
    MienVec3 *rest;
    double *motion; /* [marker][axis][shape] */
    int *twins;     /* for each shape, the same shape on the other side of the face, or -1 */
} MienMarkerRig;

/* Binds each marker to the skin under the rig's locator of the same name. Fails if too few have one. */
MienMarkerRig *mien_marker_rig_new(const MienRig *rig, const MienTake *take, MienProgress *progress, GError **error);
void mien_marker_rig_free(MienMarkerRig *markers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMarkerRig, mien_marker_rig_free)

/* How far a marker moves along an axis for each shape. */
static inline double *mien_marker_motion(const MienMarkerRig *markers, int marker, int axis)
{
    return markers->motion + (gsize)(3 * marker + axis) * markers->shape_count;
}
