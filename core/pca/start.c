#include "core/pca/start.h"

#include "core/base/parallel.h"
#include "core/pca/eigen.h"

#include <cblas.h>
#include <lapacke.h>

#define CHUNK MIEN_PCA_CHUNK
#define TURNING_ROUNDS 10

typedef struct {
    const MienPcaSketch *sample;
    const MienPcaCover *covers;
    MienPcaModel *model;
    int axis_count;
    float overlaps[MIEN_BASIS_MOST_REGIONS][MIEN_BASIS_MOST_REGIONS];
} Start;

static void add_cover(Start *start, int region, int chunk, float *masked, float *spread)
{
    const MienPcaCover *cover = &start->covers[chunk];
    const float *offsets = mien_pca_sketch_rows(start->sample, chunk, 0);
    int n = start->sample->held_count;
    for (gsize row = 0; row < (gsize)cover->count; row++) {
        if (cover->regions[row] != region)
            continue;
        float roots[CHUNK];
        for (int i = 0; i < CHUNK; i++)
            roots[i] = cover->masks ? sqrtf(cover->masks[row * CHUNK + i]) : 1;
        for (int column = 0; column < n; column++)
            for (int i = 0; i < CHUNK; i++)
                masked[column * CHUNK + i] = roots[i] * offsets[column * CHUNK + i];
        cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, CHUNK, 1, masked, CHUNK, 1, spread, n);
        for (gsize other = 0; other < (gsize)cover->count; other++)
            if (other != row)
                start->overlaps[region][cover->regions[other]] +=
                    cblas_sdot(CHUNK, cover->masks + row * CHUNK, 1, cover->masks + other * CHUNK, 1);
    }
}

static void start_regions(int begin, int end, gpointer data)
{
    Start *start = data;
    gsize n = start->sample->held_count;
    g_autofree float *masked = g_new(float, (n * CHUNK));
    for (int region = begin; region < end; region++) {
        g_autofree float *spread = g_new0(float, (n * n));
        for (int chunk = 0; chunk < start->sample->chunk_count; chunk++)
            add_cover(start, region, chunk, masked, spread);
        mien_principal_axes((int)n, spread, NULL);
        memcpy(mien_pca_weights(start->model, region, 0), spread, start->axis_count * n * sizeof *spread);
    }
}

/* Turns a region's axes among themselves to lie nearest to `target`: the orthogonal Procrustes problem. */
static void turn_towards(const Start *start, int region, const float *target)
{
    int k = start->axis_count, n = start->model->column_count;
    gsize size = (gsize)k * k;
    float *weights = mien_pca_weights(start->model, region, 0);
    g_autofree float *before = g_memdup2(weights, (gsize)k * n * sizeof *weights);
    g_autofree float *turn = g_new0(float, (3 * size + 2 * (gsize)k));
    float *left = turn + size, *right = left + size, *values = right + size;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, k, k, n, 1, target, n, before, n, 0, turn, k);
    if (LAPACKE_sgesvd(LAPACK_ROW_MAJOR, 'A', 'A', k, k, turn, k, values, left, k, right, k, values + k) != 0)
        return;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, k, k, k, 1, left, k, right, k, 0, turn, k);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, k, n, k, 1, turn, k, before, n, 0, weights, n);
}

MienPcaModel *mien_pca_model_start(const MienPcaSketch *sample, const MienPcaCover *covers, int region_count,
                                   int component_count)
{
    int n = sample->held_count;
    MienPcaModel *model = mien_pca_model_new(n, region_count, component_count);
    Start start = {sample, covers, model, MIN(component_count, n)};
    mien_parallel_for(region_count, 1, start_regions, &start);
    /* First towards the plain components, which are the sample's own columns; then towards the neighbours too. */
    for (int round = 0; region_count > 1 && round < TURNING_ROUNDS; round++)
        for (int region = 0; region < region_count; region++) {
            g_autofree float *target = g_new0(float, ((gsize)start.axis_count * n));
            for (int k = 0; k < start.axis_count; k++)
                target[k * n + k] = 1;
            for (int other = 0; round > 0 && other < region_count; other++)
                cblas_saxpy(start.axis_count * n, start.overlaps[region][other], mien_pca_weights(model, other, 0), 1,
                            target, 1);
            turn_towards(&start, region, target);
        }
    return model;
}
