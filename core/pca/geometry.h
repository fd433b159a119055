/* The meshes of many captured frames as one geometry basis and weights for each frame. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"

#define MIEN_PCA_MOST_SHAPES 256

typedef struct {
    int count;
    char *const *names;
    MienMesh *(*load)(gpointer data, int index, GError **error);
    gpointer data;
} MienMeshSet;

/* A rig whose neutral is the first frame, with the fewest components that decode the frames to within `tolerance_mm`,
 * or with `most_count`. The tolerance is for the root mean square over the vertices that move, so that a still skull
 * hides nothing. `weights` gets [frame][shape], from -1 to 1. The frames are read one at a time, twice. */
MienRig *mien_pca_compress_meshes(const MienMeshSet *meshes, double tolerance_mm, int most_count, float **weights,
                                  MienProgress *progress, GError **error);
