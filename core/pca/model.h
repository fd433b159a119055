/* The regional model of texture offsets, and the two least-squares steps that fit it:
 *
 *     offset[column][pixel] ≈ Σ region r: mask[r][pixel] · Σ component k: weight[r][k][column] · value[k][pixel]
 *
 * A column is one channel of one image, or a combination of such. Pixels go MIEN_PCA_CHUNK to a chunk, and a chunk's
 * offsets, masks or values are rows of that length. */
#pragma once

#include "core/data/basis.h"
#include "core/pca/sketch.h"

typedef struct {
    int column_count, region_count, component_count;
    float *weights;  /* [region][component][column] */
    float *products; /* Σ column: weight[r][k] · weight[s][l], as [r][k][s][l], with a ridge */
    float *inverses; /* [region][k][l], of its products with itself */
} MienPcaModel;

/* All zeros. */
MienPcaModel *mien_pca_model_new(int column_count, int region_count, int component_count);
void mien_pca_model_free(MienPcaModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaModel, mien_pca_model_free)

static inline float *mien_pca_weights(const MienPcaModel *model, int region, int component)
{
    return model->weights + ((gsize)region * model->component_count + component) * model->column_count;
}

/* Call it after changing the weights, before finding values. */
void mien_pca_model_prepare(MienPcaModel *model);

/* The regions that reach into a chunk: mostly one or two. */
typedef struct {
    int count, regions[MIEN_BASIS_MOST_REGIONS];
    float *masks; /* a row for each; NULL when one covers it all */
} MienPcaCover;

/* The cover of a chunk's `places` in the face rectangle. Free its masks. */
MienPcaCover mien_pca_cover(const MienBasis *basis, const MienVec2 *places);

/* A chunk's values are found in two stages, so that images can be read a few at a time. The first adds the evidence of
 * `count` columns to `values`, which start as zeros; the second turns it into the values. */
void mien_pca_gather(const MienPcaModel *model, int first_column, int count, const MienPcaCover *cover,
                     const float *offsets, float *values);
void mien_pca_resolve(const MienPcaModel *model, const MienPcaCover *cover, float *values);

/* Sets the best weights for the pixels of `sample`, which have a cover for each chunk. Their `values` are
 * [chunk][component][pixel], or NULL for the best that the present weights allow. */
void mien_pca_model_refine(MienPcaModel *model, const MienPcaSketch *sample, const MienPcaCover *covers,
                           const float *values);
