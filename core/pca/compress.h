/* PCA Compress: many textures of one face become a basis.
 *
 * The weights are learnt from a sample of the pixels; the components are then solved for every pixel. The maps are read
 * one at a time, a few times over, so memory does not grow with their number. */
#pragma once

#include "core/base/progress.h"
#include "core/data/basis.h"
#include "core/data/mask.h"

typedef struct {
    int count;
    char *const *names;
    gboolean has_neutral; /* as its first */
    MienMap *(*load)(gpointer data, int index, GError **error);
    gpointer data;
} MienMapSet;

/* Of several tiles, the one that changes most is compressed. `painted` may be NULL; if not, its layers are the regions,
 * and `region_count` is not used. */
MienBasis *mien_pca_compress(const MienMapSet *maps, int component_count, int region_count, const MienMask *painted,
                             MienProgress *progress, GError **error);
