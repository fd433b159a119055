/* Weights from 0 to 1 on a mesh's vertices. One layer is a mask; several are regions. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    MienMesh mesh; /* what it was painted on */
    int layer_count;
    float *weights; /* layer after layer */
} MienMask;

MIEN_DECLARE_VALUE(MienMask, mask)

/* All zeros, on a copy of `mesh`. */
MienMask *mien_mask_new(const MienMesh *mesh, int layer_count);

static inline float *mien_mask_layer(const MienMask *mask, int layer)
{
    return mask->weights + (gsize)layer * mask->mesh.topology->vertex_count;
}
