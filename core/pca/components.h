/* The values of the components at every pixel, as floats. A chunk is a small rectangle of pixels. */
#pragma once

#include "core/pca/model.h"
#include "core/pca/reader.h"

#define MIEN_PCA_CHUNK_WIDTH 64
#define MIEN_PCA_CHUNK_HEIGHT (MIEN_PCA_CHUNK / MIEN_PCA_CHUNK_WIDTH)

typedef struct {
    int width, height, count;
    int chunks_across, chunk_count;
    MienPcaCover *covers;
    float *values; /* [chunk][component][pixel] */
} MienPcaComponents;

/* Reads every item once. `model` is prepared, and has a column for each channel of each item, in bytes of offset from
 * the float image `centre`. `basis` gives the regions. */
MienPcaComponents *mien_pca_components_solve(MienPcaReader *reader, const MienImage *centre, const MienBasis *basis,
                                             const MienPcaModel *model, GError **error);
void mien_pca_components_free(MienPcaComponents *components);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaComponents, mien_pca_components_free)

/* The first component's value at a pixel. Each further one is MIEN_PCA_CHUNK floats on. */
static inline float *mien_pca_components_at(const MienPcaComponents *components, guint x, guint y)
{
    gsize chunk = (gsize)(y / MIEN_PCA_CHUNK_HEIGHT) * components->chunks_across + x / MIEN_PCA_CHUNK_WIDTH;
    return components->values + chunk * components->count * MIEN_PCA_CHUNK +
           (gsize)(y % MIEN_PCA_CHUNK_HEIGHT) * MIEN_PCA_CHUNK_WIDTH + x % MIEN_PCA_CHUNK_WIDTH;
}
