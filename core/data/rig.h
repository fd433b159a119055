/* A blendshape rig: a neutral mesh and named shapes, each an offset for every vertex. A template is a rig. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    MienMesh neutral;
    int shape_count;
    GStrv shape_names;
    MienVec3 *offsets; /* shape after shape */
} MienRig;

MIEN_DECLARE_VALUE(MienRig, rig)

/* A rig with a copy of `neutral`'s points, its topology and locators, and shapes that move nothing yet. */
MienRig *mien_rig_new(const MienMesh *neutral, int shape_count, char *const *shape_names);

static inline MienVec3 *mien_rig_shape(const MienRig *rig, int shape)
{
    return rig->offsets + (gsize)shape * rig->neutral.topology->vertex_count;
}

/* points = neutral + Σ weights[s] · shape s */
void mien_rig_evaluate(const MienRig *rig, const float *weights, MienVec3 *points);
