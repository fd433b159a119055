/* A rig as a take's markers see it: where each marker rests, and how each shape moves it. Lengths are millimetres. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/geometry/surface.h"

/* Three fix the head's pose, and leave nothing to tell the expression by. */
#define MIEN_FEWEST_MARKERS 4

/* A marker further than this from the skin, such as one on a headband, moves with the head alone. */
#define MIEN_OFF_SKIN_MM 14

typedef struct {
    int count, shape_count;
    float millimetres; /* in one unit of the rig */
    int *in_take;      /* each marker's index among the take's */
    MienVec3 *rest;
    double *motion;            /* [marker][axis][shape] */
    int *twins;                /* for each shape, the same shape on the other side of the face, or -1 */
    const MienRig *rig;        /* borrowed */
    MienSurfacePoint *places;  /* on the skin; the triangle is −1 for a marker off it */
    double *corrective_motion; /* [marker][axis][corrective] */
} MienMarkerRig;

/* The locator of each of the take's markers, or −1. Names are compared as in names.h. */
int *mien_markers_find_locators(const MienTake *take, const MienLocators *locators);

/* Binds each marker to `skin` under its place, which has its very name. Fails if too few have one. */
MienMarkerRig *mien_marker_rig_bind(const MienRig *rig, const MienSurface *skin, const MienTake *take,
                                    const MienLocators *places, GError **error);

/* The same, with the rig's locators as the places of the markers of their names. */
MienMarkerRig *mien_marker_rig_new(const MienRig *rig, const MienTake *take, MienProgress *progress, GError **error);
void mien_marker_rig_free(MienMarkerRig *markers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMarkerRig, mien_marker_rig_free)

/* How far a marker moves along an axis for each shape. */
static inline double *mien_marker_motion(const MienMarkerRig *markers, int marker, int axis)
{
    return markers->motion + (gsize)(3 * marker + axis) * markers->shape_count;
}
