#include "core/pca/model.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/texture/lanes.h"

#include <cblas.h>
#include <lapacke.h>

#define CHUNK MIEN_PCA_CHUNK

/* Where regions overlap, this share of the error is that of each region's weights alone, and the rest that of their
 * blend. Without it two regions could lean on each other, and show noise when they play different expressions. */
#define SELF_RELIANCE 0.25f

/* Relative to the diagonal. They keep values and weights finite where the images have fewer modes than components. */
#define VALUE_RIDGE 1e-4f
#define WEIGHT_RIDGE 1e-6

#define TASKS 8

MienPcaModel *mien_pca_model_new(int column_count, int region_count, int component_count)
{
    gsize unknowns = (gsize)region_count * component_count;
    MienPcaModel *model = g_new(MienPcaModel, 1);
    *model = (MienPcaModel){column_count,
                            region_count,
                            component_count,
                            g_new0(float, (unknowns * column_count)),
                            g_new0(float, (unknowns * unknowns)),
                            g_new0(float, (unknowns * component_count))};
    return model;
}

void mien_pca_model_free(MienPcaModel *model)
{
    g_free(model->weights);
    g_free(model->products);
    g_free(model->inverses);
    g_free(model);
}

static float *products_of(const MienPcaModel *model, int region, int component, int other_region)
{
    gsize n = model->component_count;
    return model->products + ((region * n + component) * model->region_count + other_region) * n;
}

void mien_pca_model_prepare(MienPcaModel *model)
{
    int n = model->component_count, unknowns = model->region_count * n, columns = model->column_count;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, unknowns, unknowns, columns, 1, model->weights, columns,
                model->weights, columns, 0, model->products, unknowns);
    float ridge = 1e-12f;
    for (gsize i = 0; i < (gsize)unknowns; i++)
        ridge += VALUE_RIDGE * model->products[i * unknowns + i] / unknowns;
    /* The masks sum to 1, so a ridge on every pair of regions is the same ridge at every pixel. */
    for (int i = 0; i < unknowns; i++)
        for (int other = 0; other < model->region_count; other++)
            products_of(model, i / n, i % n, other)[i % n] += ridge;
    g_autofree float *own = g_new(float, (n * n));
    for (int region = 0; region < model->region_count; region++) {
        float *inverse = model->inverses + (gsize)region * n * n;
        for (int i = 0; i < n * n; i++) {
            own[i] = products_of(model, region, i / n, region)[i % n];
            inverse[i] = i / n == i % n;
        }
        LAPACKE_sposv(LAPACK_COL_MAJOR, 'L', n, n, own, n, inverse, n);
    }
}

/* A texel's eight masks, from 0 to 255. */
MIEN_INLINE void read_masks(const MienBasis *basis, int x, int y, MienLanes *masks)
{
    typedef guint8 Bytes __attribute__((vector_size(MIEN_LANES)));
    guint32 words[G_N_ELEMENTS(basis->regions)] = {0};
    for (gsize i = 0; i < G_N_ELEMENTS(words) && basis->regions[i]; i++)
        words[i] = ((const guint32 *)basis->regions[i]->pixels)[y * basis->regions[i]->width + x];
    Bytes bytes;
    memcpy(&bytes, words, sizeof bytes);
    *masks = __builtin_convertvector(__builtin_convertvector(bytes, MienWholeLanes), MienLanes);
}

MIEN_VECTORISED MienPcaCover mien_pca_cover(const MienBasis *basis, const MienVec2 *places)
{
    if (basis->region_count == 1)
        return (MienPcaCover){1};
    int size = basis->regions[0]->width;
    MienLanes masks[CHUNK], sums = {0};
    for (int i = 0; i < CHUNK; i++) {
        float x = CLAMP(places[i].x * size - 0.5f, 0, size - 1), y = CLAMP(places[i].y * size - 0.5f, 0, size - 1);
        int left = MIN((int)x, size - 2), top = MIN((int)y, size - 2);
        MienLanes corners[4];
        for (int corner = 0; corner < 4; corner++)
            read_masks(basis, left + corner % 2, top + corner / 2, &corners[corner]);
        MienLanes above = corners[0] + (x - left) * (corners[1] - corners[0]);
        MienLanes below = corners[2] + (x - left) * (corners[3] - corners[2]);
        sums += masks[i] = (above + (y - top) * (below - above)) * (1 / 255.0f);
    }
    MienPcaCover cover = {0};
    for (int region = 0; region < basis->region_count; region++)
        if (sums[region] > 0)
            cover.regions[cover.count++] = region;
    if (cover.count > 1)
        cover.masks = g_new(float, (cover.count * CHUNK));
    for (int row = 0; cover.masks && row < cover.count; row++)
        for (int i = 0; i < CHUNK; i++)
            cover.masks[row * CHUNK + i] = masks[i][cover.regions[row]];
    return cover;
}

/* to += masks · from, for `count` rows. NULL masks are ones. */
MIEN_VECTORISED static void add_masked(float *restrict to, const float *restrict from, const float *restrict masks,
                                       int count)
{
    for (int row = 0; row < count; row++)
        for (int i = 0; i < CHUNK; i++)
            to[row * CHUNK + i] += (masks ? masks[i] : 1) * from[row * CHUNK + i];
}

static const float *masks_of(const MienPcaCover *cover, gsize row)
{
    return cover->masks ? cover->masks + row * CHUNK : NULL;
}

void mien_pca_gather(const MienPcaModel *model, int first_column, int count, const MienPcaCover *cover,
                     const float *offsets, float *values)
{
    int n = model->component_count;
    g_autofree float *evidence = g_new(float, (n * CHUNK));
    for (int row = 0; row < cover->count; row++) {
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, CHUNK, count, 1,
                    mien_pca_weights(model, cover->regions[row], 0) + first_column, model->column_count, offsets, CHUNK,
                    0, evidence, CHUNK);
        add_masked(values, evidence, masks_of(cover, row), n);
    }
}

/* The lower triangles of the normal equations of eight pixels. */
MIEN_INLINE void build_normal(const MienPcaModel *model, const MienPcaCover *cover, int first, MienLanes *normal)
{
    int n = model->component_count, regions[MIEN_BASIS_MOST_REGIONS], count = 0;
    MienLanes masks[MIEN_BASIS_MOST_REGIONS];
    for (int row = 0; row < cover->count; row++) {
        masks[count] = *(const MienLanes *)(masks_of(cover, row) + first);
        regions[count] = cover->regions[row];
        guint64 bits[MIEN_LANES / 2];
        memcpy(bits, &masks[count], sizeof bits);
        count += (bits[0] | bits[1] | bits[2] | bits[3]) != 0;
    }
    for (int k = 0; k < n; k++)
        for (int l = 0; l <= k; l++)
            normal[k * n + l] = MIEN_EACH(0);
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++) {
            MienLanes both = (1 - SELF_RELIANCE) * masks[i] * masks[j];
            if (i == j)
                both = (both + SELF_RELIANCE * masks[i]) / 2;
            for (int k = 0; k < n; k++) {
                const float *one = products_of(model, regions[i], k, regions[j]);
                const float *other = products_of(model, regions[j], k, regions[i]);
                for (int l = 0; l <= k; l++)
                    normal[k * n + l] += both * (one[l] + other[l]);
            }
        }
}

/* L·D·Lᵀ of eight matrices at once, with the forward substitution done on the way. */
MIEN_VECTORISED static void resolve_blended(const MienPcaModel *model, const MienPcaCover *cover, float *rows)
{
    int n = model->component_count;
    g_autofree MienLanes *normal = g_new(MienLanes, (n * n + n));
    MienLanes *values = normal + (gsize)n * n;
    for (int first = 0; first < CHUNK; first += MIEN_LANES) {
        build_normal(model, cover, first, normal);
        for (gsize k = 0; k < (gsize)n; k++)
            values[k] = *(MienLanes *)(rows + k * CHUNK + first);
        for (int k = 0; k < n; k++) {
            MienLanes inverse = normal[k * n + k] = 1 / normal[k * n + k];
            for (int below = n - 1; below > k; below--) {
                MienLanes factor = normal[below * n + k] * inverse;
                for (int l = k + 1; l <= below; l++)
                    normal[below * n + l] -= factor * normal[l * n + k];
                values[below] -= factor * values[k];
            }
        }
        for (int k = n - 1; k >= 0; k--) {
            for (int below = k + 1; below < n; below++)
                values[k] -= normal[below * n + k] * values[below];
            *(MienLanes *)(rows + (gsize)k * CHUNK + first) = values[k] *= normal[k * n + k];
        }
    }
}

void mien_pca_resolve(const MienPcaModel *model, const MienPcaCover *cover, float *values)
{
    if (cover->count > 1) {
        resolve_blended(model, cover, values);
        return;
    }
    int n = model->component_count;
    g_autofree float *evidence = g_memdup2(values, (gsize)n * CHUNK * sizeof *values);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, CHUNK, n, 1,
                model->inverses + (gsize)cover->regions[0] * n * n, n, evidence, CHUNK, 0, values, CHUNK);
}

typedef struct {
    const MienPcaModel *model;
    const MienPcaSketch *sample;
    const MienPcaCover *covers;
    const float *values;
    int grain, width;
    float *sums; /* for each task, the weights' normal equations: a row an unknown, its matrix and then its columns */
} Round;

/* sums += factor · first · secondᵀ */
static void add_products(const Round *round, float *sums, float factor, const float *first, const float *second,
                         int second_count)
{
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, round->model->component_count, second_count, CHUNK, factor,
                first, CHUNK, second, CHUNK, 1, sums, round->width);
}

static void add_chunks(int begin, int end, gpointer data)
{
    const Round *round = data;
    const MienPcaModel *model = round->model;
    int n = model->component_count;
    gsize unknowns = (gsize)model->region_count * n, length = (gsize)n * CHUNK;
    g_autofree float *found = g_new(float, ((1 + model->region_count) * length));
    float *features = found + length, *sums = round->sums + begin / round->grain * unknowns * round->width;
    for (int chunk = begin; chunk < end; chunk++) {
        const MienPcaCover *cover = &round->covers[chunk];
        const float *offsets = mien_pca_sketch_rows(round->sample, chunk, 0);
        const float *values = round->values ? round->values + chunk * length : found;
        memset(found, 0, (1 + cover->count) * length * sizeof *found);
        if (!round->values) {
            mien_pca_gather(model, 0, model->column_count, cover, offsets, found);
            mien_pca_resolve(model, cover, found);
        }
        for (int i = 0; i < cover->count; i++) {
            float *feature = features + i * length, *row = sums + (gsize)cover->regions[i] * n * round->width;
            add_masked(feature, values, masks_of(cover, i), n);
            for (int j = 0; j <= i; j++)
                add_products(round, row + (gsize)cover->regions[j] * n, 1 - SELF_RELIANCE, feature,
                             features + j * length, n);
            add_products(round, row + (gsize)cover->regions[i] * n, SELF_RELIANCE, feature, values, n);
            add_products(round, row + unknowns, 1, feature, offsets, model->column_count);
        }
    }
}

void mien_pca_model_refine(MienPcaModel *model, const MienPcaSketch *sample, const MienPcaCover *covers,
                           const float *values)
{
    int unknowns = model->region_count * model->component_count, width = unknowns + model->column_count;
    gsize size = (gsize)unknowns * width;
    g_autofree float *parts = g_new0(float, (TASKS * size));
    Round round = {model, sample, covers, values, (sample->chunk_count + TASKS - 1) / TASKS, width, parts};
    mien_pca_model_prepare(model);
    mien_parallel_for(sample->chunk_count, round.grain, add_chunks, &round);
    g_autofree double *sums = g_new0(double, size);
    for (gsize task = 0; task < TASKS; task++)
        for (gsize i = 0; i < size; i++)
            sums[i] += parts[task * size + i];
    /* The ridge pulls towards the present weights, which stay where the sample says nothing. */
    double ridge = 1e-30;
    for (gsize i = 0; i < (gsize)unknowns; i++)
        ridge += WEIGHT_RIDGE * sums[i * width + i] / unknowns;
    for (gsize i = 0; i < (gsize)unknowns; i++) {
        sums[i * width + i] += ridge;
        for (int column = 0; column < model->column_count; column++)
            sums[i * width + unknowns + column] += ridge * model->weights[i * model->column_count + column];
    }
    if (LAPACKE_dposv(LAPACK_ROW_MAJOR, 'L', unknowns, model->column_count, sums, width, sums + unknowns, width) != 0)
        return;
    for (gsize i = 0; i < (gsize)unknowns; i++)
        for (int column = 0; column < model->column_count; column++)
            model->weights[i * model->column_count + column] = (float)sums[i * width + unknowns + column];
}
