/* One stroke of a round, soft brush over a mask. Going over a place twice within a stroke adds nothing, so the result
 * does not depend on how fast the pointer moved. */
#pragma once

#include "core/data/mask.h"

typedef struct {
    int layer;
    float radius;   /* in the mesh's unit; INFINITY floods the layer */
    float strength; /* from 0 to 1 */
    gboolean erases;
} MienBrush;

typedef struct MienStroke MienStroke;

/* Refs `mask`, which stays as it is. */
MienStroke *mien_stroke_new(const MienMask *mask, const MienBrush *brush);
void mien_stroke_free(MienStroke *stroke);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienStroke, mien_stroke_free)

/* Sweeps the brush along a line; for one dab, both ends are the same. */
void mien_stroke_sweep(MienStroke *stroke, MienVec3 from, MienVec3 to);

/* The mask with the stroke so far. Regions share the surface: what is painted into one is taken from the others. */
MienMask *mien_stroke_result(const MienStroke *stroke);
