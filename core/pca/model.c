#include "core/pca/model.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"

#include <lapacke.h>

/* Each round is a step of subspace iteration; later ones gain hundredths of a decibel. */
#define PLAIN_ROUNDS 6
#define REGIONAL_ROUNDS 20

/* Relative to the diagonal. They keep values and weights finite where the images have fewer modes than components. */
#define VALUE_RIDGE 1e-4f
#define WEIGHT_RIDGE 1e-6

/* A few pixels that were not sampled lie beyond the largest value that was. */
#define HEADROOM 1.15f

#define TASKS 8

/* Lists the regions that reach into a block, and returns how many there are: mostly one or two. */
static inline int find_regions(const MienPcaModel *model, const MienPcaLanes *masks, int *regions)
{
    int count = 0;
    for (int region = 0; region < model->region_count; region++) {
        guint64 bits[MIEN_PCA_LANES / 2];
        memcpy(bits, &masks[region], sizeof bits);
        regions[count] = region;
        count += (bits[0] | bits[1] | bits[2] | bits[3]) != 0;
    }
    return count;
}

static inline float *weights_of(const MienPcaModel *model, int column, int region)
{
    return model->weights + ((gsize)column * model->region_count + region) * model->component_count;
}

MIEN_VECTORISED void mien_pca_gather(const MienPcaModel *model, int first_column, int count, const MienPcaLanes *masks,
                                     const MienPcaLanes *offsets, MienPcaLanes *values)
{
    int regions[MIEN_BASIS_MOST_REGIONS], n = model->component_count;
    for (int i = find_regions(model, masks, regions) - 1; i >= 0; i--)
        for (int column = 0; column < count; column++) {
            const float *weights = weights_of(model, first_column + column, regions[i]);
            MienPcaLanes masked = masks[regions[i]] * offsets[column];
            for (int k = 0; k < n; k++)
                values[k] += weights[k] * masked;
        }
}

MIEN_VECTORISED void mien_pca_resolve(const MienPcaModel *model, const MienPcaLanes *masks, MienPcaLanes *values)
{
    int regions[MIEN_BASIS_MOST_REGIONS], count = find_regions(model, masks, regions), n = model->component_count;
    MienPcaLanes normal[MIEN_BASIS_MOST_COMPONENTS][MIEN_BASIS_MOST_COMPONENTS], inverse[MIEN_BASIS_MOST_COMPONENTS];
    for (int k = 0; k < n; k++)
        for (int l = 0; l <= k; l++)
            normal[k][l] = (MienPcaLanes){0};
    for (int i = 0; i < count * count; i++) {
        int r = regions[i / count], s = regions[i % count];
        const float *products = model->products + (gsize)(r * model->region_count + s) * n * n;
        MienPcaLanes both = masks[r] * masks[s];
        for (int k = 0; k < n; k++)
            for (int l = 0; l <= k; l++)
                normal[k][l] += both * products[k * n + l];
    }
    /* L·D·Lᵀ of eight matrices at once, with the forward substitution done on the way. */
    for (int k = 0; k < n; k++) {
        inverse[k] = 1 / normal[k][k];
        for (int below = n - 1; below > k; below--) {
            MienPcaLanes factor = normal[below][k] * inverse[k];
            for (int l = k + 1; l <= below; l++)
                normal[below][l] -= factor * normal[l][k];
            values[below] -= factor * values[k];
        }
    }
    for (int k = n - 1; k >= 0; k--) {
        for (int below = k + 1; below < n; below++)
            values[k] -= normal[below][k] * values[below];
        values[k] *= inverse[k];
    }
}

static void update_products(MienPcaModel *model)
{
    int n = model->component_count, regions = model->region_count;
    g_autofree double *sums = g_new0(double, ((gsize)regions * regions * n * n));
    g_autofree double *squares = g_new0(double, n);
    for (int column = 0; column < model->column_count; column++) {
        double *sum = sums;
        for (int pair = 0; pair < regions * regions; pair++) {
            const float *first = weights_of(model, column, pair / regions),
                        *second = weights_of(model, column, pair % regions);
            for (int k = 0; k < n; k++)
                for (int l = 0; l < n; l++)
                    *sum++ += (double)first[k] * second[l];
        }
        for (int i = 0; i < regions * n; i++)
            squares[i % n] += pow(weights_of(model, column, 0)[i], 2) / regions;
    }
    /* The masks sum to 1, so a ridge on every pair of regions is the same ridge at every pixel. */
    for (int i = 0; i < regions * regions * n * n; i++)
        model->products[i] = (float)(sums[i] + (i / n % n == i % n ? VALUE_RIDGE * squares[i % n] + 1e-12 : 0));
}

typedef struct {
    const MienPcaModel *model;
    const MienPcaPixels *pixels;
    gboolean is_plain; /* one region, which covers everything */
    int grain;
    double *sums; /* for each task, the weights' normal equations: a row an unknown, its matrix and then its columns */
} Round;

/* Adds one block's share of the equations for the weights. */
MIEN_VECTORISED static void add_block(const MienPcaModel *model, const MienPcaLanes *masks, const MienPcaLanes *offsets,
                                      const MienPcaLanes *values, MienPcaLanes *sums)
{
    int regions[MIEN_BASIS_MOST_REGIONS], count = find_regions(model, masks, regions), n = model->component_count;
    int unknowns = model->region_count * n, width = unknowns + model->column_count;
    for (int i = 0; i < count * n; i++) {
        MienPcaLanes feature = masks[regions[i / n]] * values[i % n];
        MienPcaLanes *row = sums + (gsize)(regions[i / n] * n + i % n) * width;
        for (int j = 0; j <= i / n; j++) {
            MienPcaLanes masked = feature * masks[regions[j]];
            for (int l = 0; l < n; l++)
                row[regions[j] * n + l] += masked * values[l];
        }
        for (int column = 0; column < width - unknowns; column++)
            row[unknowns + column] += feature * offsets[column];
    }
}

static void fit_values(int begin, int end, gpointer data)
{
    const Round *round = data;
    const MienPcaModel *model = round->model;
    int n = model->component_count, unknowns = model->region_count * n;
    gsize size = (gsize)unknowns * (unknowns + model->column_count);
    g_autofree MienPcaLanes *sums = g_new0(MienPcaLanes, size);
    const MienPcaLanes everywhere = (MienPcaLanes){0} + 1;
    for (gsize block = begin; block < (gsize)end; block++) {
        const MienPcaLanes *masks =
            round->is_plain ? &everywhere : round->pixels->masks + block * MIEN_BASIS_MOST_REGIONS;
        const MienPcaLanes *offsets = round->pixels->offsets + block * model->column_count;
        MienPcaLanes *values = memset(round->pixels->values + block * n, 0, n * sizeof *values);
        mien_pca_gather(model, 0, model->column_count, masks, offsets, values);
        mien_pca_resolve(model, masks, values);
        add_block(model, masks, offsets, values, sums);
    }
    for (gsize i = 0; i < size; i++)
        for (int lane = 0; lane < MIEN_PCA_LANES; lane++)
            round->sums[begin / round->grain * size + i] += sums[i][lane];
}

/* The best values for the weights, and then the best weights for those values. */
static void refine(MienPcaModel *model, const MienPcaPixels *pixels, gboolean is_plain)
{
    int unknowns = model->region_count * model->component_count, width = unknowns + model->column_count;
    gsize size = (gsize)unknowns * width;
    g_autofree double *sums = g_new0(double, (TASKS * size));
    Round round = {model, pixels, is_plain, (pixels->block_count + TASKS - 1) / TASKS, sums};
    update_products(model);
    mien_parallel_for(pixels->block_count, round.grain, fit_values, &round);
    for (gsize i = size; i < TASKS * size; i++)
        sums[i % size] += sums[i];
    double trace = 0;
    for (int i = 0; i < unknowns; i++)
        trace += sums[(gsize)i * width + i];
    for (int i = 0; i < unknowns; i++)
        sums[(gsize)i * width + i] += WEIGHT_RIDGE * trace / unknowns + 1e-30;
    if (LAPACKE_dposv(LAPACK_ROW_MAJOR, 'L', unknowns, model->column_count, sums, width, sums + unknowns, width) != 0)
        return;
    for (int column = 0; column < model->column_count; column++)
        for (int i = 0; i < unknowns; i++)
            weights_of(model, column, 0)[i] = (float)sums[(gsize)i * width + unknowns + column];
}

/* Gram–Schmidt on a model of one region. Repeated with refine(), it sorts the components by what they explain. */
static void orthonormalise(MienPcaModel *model)
{
    int n = model->component_count;
    for (int k = 0; k < n; k++)
        for (int earlier = 0; earlier <= k; earlier++) {
            double product = 0;
            for (int column = 0; column < model->column_count; column++)
                product += (double)model->weights[column * n + k] * model->weights[column * n + earlier];
            for (float *weights = model->weights; weights < model->weights + model->column_count * n; weights += n) {
                if (earlier < k)
                    weights[k] -= (float)product * weights[earlier];
                else
                    weights[k] = product > 1e-10 ? (float)(weights[k] / sqrt(product)) : 0;
            }
        }
}

static MienPcaModel *new_model(int column_count, int region_count, int component_count)
{
    gsize unknowns = (gsize)region_count * component_count;
    MienPcaModel *model = g_new(MienPcaModel, 1);
    *model = (MienPcaModel){column_count, region_count, component_count, g_new(float, (column_count * unknowns)),
                            g_new(float, (unknowns * unknowns))};
    return model;
}

void mien_pca_model_free(MienPcaModel *model)
{
    g_free(model->weights);
    g_free(model->products);
    g_free(model);
}

static void scale_to_unit(MienPcaModel *model, const MienPcaPixels *pixels)
{
    int n = model->component_count;
    for (int k = 0; k < n; k++) {
        float largest = 0;
        for (gsize block = 0; block < (gsize)pixels->block_count; block++)
            for (int lane = 0; lane < MIEN_PCA_LANES; lane++)
                largest = MAX(largest, fabsf(pixels->values[block * n + k][lane]));
        float scale = largest > 0 ? HEADROOM * largest : 1;
        for (gsize block = 0; block < (gsize)pixels->block_count; block++)
            pixels->values[block * n + k] /= scale;
        for (int i = 0; i < model->column_count * model->region_count; i++)
            model->weights[(gsize)i * n + k] *= scale;
    }
    update_products(model);
}

MienPcaModel *mien_pca_model_fit(const MienPcaPixels *pixels, int column_count, int region_count, int component_count)
{
    g_autoptr(MienPcaModel) plain = new_model(column_count, 1, component_count);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < column_count * component_count; i++)
        plain->weights[i] = (float)g_rand_double_range(random, -1, 1);
    orthonormalise(plain);
    for (int round = 0; round < PLAIN_ROUNDS; round++) {
        refine(plain, pixels, TRUE);
        orthonormalise(plain);
    }
    MienPcaModel *model = new_model(column_count, region_count, component_count);
    for (int column = 0; column < column_count; column++)
        for (int region = 0; region < region_count; region++)
            memcpy(weights_of(model, column, region), weights_of(plain, column, 0), component_count * sizeof(float));
    for (int round = 0; round < REGIONAL_ROUNDS; round++)
        refine(model, pixels, FALSE);
    scale_to_unit(model, pixels);
    return model;
}

double mien_pca_model_error(const MienPcaModel *model, const MienPcaPixels *pixels)
{
    int n = model->component_count;
    double sum = 0;
    for (gsize block = 0; block < (gsize)pixels->block_count; block++) {
        const MienPcaLanes *masks = pixels->masks + block * MIEN_BASIS_MOST_REGIONS;
        MienPcaLanes rounded[MIEN_BASIS_MOST_COMPONENTS], squares = {0};
        for (int k = 0; k < n; k++)
            for (int lane = 0; lane < MIEN_PCA_LANES; lane++)
                rounded[k][lane] =
                    (float)(mien_pca_byte(pixels->values[block * n + k][lane]) - MIEN_BASIS_ZERO) / MIEN_BASIS_UNIT;
        int regions[MIEN_BASIS_MOST_REGIONS], count = find_regions(model, masks, regions);
        for (int column = 0; column < model->column_count; column++) {
            MienPcaLanes miss = pixels->offsets[block * model->column_count + column];
            for (int i = 0; i < count; i++)
                for (int k = 0; k < n; k++)
                    miss -= weights_of(model, column, regions[i])[k] * masks[regions[i]] * rounded[k];
            squares += miss * miss;
        }
        for (int lane = 0; lane < MIEN_PCA_LANES; lane++)
            sum += squares[lane];
    }
    return sum / ((double)pixels->block_count * MIEN_PCA_LANES * model->column_count);
}
