/* The regional model of texture offsets, and the two least-squares steps that fit it:
 *
 *     offset[pixel][column] ≈ Σ region r: mask[pixel][r] · Σ component k: value[pixel][k] · weight[column][r][k]
 *
 * A column is one channel of one image. Pixels go eight to a block, so that every step is vector code; an array of
 * blocks holds all of one block's masks, offsets or values, then the next block's. */
#pragma once

#include "core/data/basis.h"

#define MIEN_PCA_LANES 8
typedef float MienPcaLanes __attribute__((vector_size(MIEN_PCA_LANES * sizeof(float)), aligned(sizeof(float))));

typedef struct {
    int column_count, region_count, component_count;
    float *weights;  /* [column][region][component] */
    float *products; /* Σ column: weight[r][k] · weight[s][l], as [r][s][k][l] */
} MienPcaModel;

/* Pixels with every column known. */
typedef struct {
    int block_count;
    MienPcaLanes *masks; /* MIEN_BASIS_MOST_REGIONS a block */
    MienPcaLanes *offsets;
    MienPcaLanes *values;
} MienPcaPixels;

/* Fits weights and values to the pixels in turn, starting from the plain principal components. The values end within
 * ±1, with some room left for pixels that were not among these. */
MienPcaModel *mien_pca_model_fit(const MienPcaPixels *pixels, int column_count, int region_count, int component_count);
void mien_pca_model_free(MienPcaModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaModel, mien_pca_model_free)

/* The mean squared error over the pixels, with their values rounded to bytes. */
double mien_pca_model_error(const MienPcaModel *model, const MienPcaPixels *pixels);

/* The values of other pixels are found in two stages, so that images can be read one by one. The first adds the
 * evidence of `count` columns to one block's `values`, which start as zeros; the second turns it into the values. */
void mien_pca_gather(const MienPcaModel *model, int first_column, int count, const MienPcaLanes *masks,
                     const MienPcaLanes *offsets, MienPcaLanes *values);
void mien_pca_resolve(const MienPcaModel *model, const MienPcaLanes *masks, MienPcaLanes *values);

static inline guint8 mien_pca_byte(float value)
{
    return (guint8)(mien_clamp(value, -1, 1) * MIEN_BASIS_UNIT + (MIEN_BASIS_ZERO + 0.5f));
}
