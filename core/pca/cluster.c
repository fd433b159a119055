#include "core/pca/cluster.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/image/filter.h"
#include "core/pca/eigen.h"

#include <cblas.h>
#include <lapacke.h>

#define CHUNK MIEN_PCA_CHUNK
#define CELL MIEN_PCA_CELL_PIXELS
#define CELLS_IN_CHUNK (CHUNK / CELL)
#define CHUNKS_PER_TASK 32

#define COMPACT_ROUNDS 25
#define FITTING_ROUNDS 8
#define TURNING_ROUNDS 10

/* Of the face's side. A cell's misses are blurred so far before it chooses, which keeps regions free of specks. */
#define MISS_BLUR (1 / 80.0f)

/* A region must be a part of the face, if the brow is to frown while the mouth smiles. So a cell's miss counts for
 * 1 + this · d², at a distance d from the region's middle in sides of the face. */
#define COMPACTNESS 1.0f

typedef struct {
    const MienPcaSketch *sample;
    int across, region_count, axis_count;
    guint8 *labels;
    guint8 *summed; /* the labels that `spreads` are of, or G_MAXUINT8 */
    float *spreads; /* [region][column][column] */
    float *axes;    /* [region][axis][column] */
    MienImage *misses[MIEN_BASIS_MOST_REGIONS];
    float *masses; /* what the plain principal components miss in each cell */
    MienVec2 middles[MIEN_BASIS_MOST_REGIONS];
} Clustering;

static const float *cell_rows(const MienPcaSketch *sample, int cell)
{
    return mien_pca_sketch_rows(sample, cell / CELLS_IN_CHUNK, 0) + (gsize)(cell % CELLS_IN_CHUNK) * CELL;
}

/* Adds each row's squares to its cells' sums, times `sign`. */
MIEN_VECTORISED static void add_squares(const float *rows, int count, float sign, float *cells)
{
    float sums[CHUNK] = {0};
    for (int row = 0; row < count; row++)
        for (int i = 0; i < CHUNK; i++)
            sums[i] += rows[row * CHUNK + i] * rows[row * CHUNK + i];
    for (int i = 0; i < CHUNK; i++)
        cells[i / CELL] += sign * sums[i];
}

static MienVec2 cell_place(const Clustering *clustering, int cell)
{
    int across = clustering->across, row = cell / across;
    return (MienVec2){(cell % across + 0.5f) / across, (row + 0.5f) / across};
}

static void move_middles(Clustering *clustering)
{
    double sums[MIEN_BASIS_MOST_REGIONS][3] = {{0}};
    for (int cell = 0; cell < clustering->across * clustering->across; cell++) {
        MienVec2 place = cell_place(clustering, cell);
        double *sum = sums[clustering->labels[cell]], mass = clustering->masses[cell];
        sum[0] += mass * place.x;
        sum[1] += mass * place.y;
        sum[2] += mass;
    }
    for (int i = 0; i < clustering->region_count; i++)
        if (sums[i][2] > 0)
            clustering->middles[i] = (MienVec2){(float)(sums[i][0] / sums[i][2]), (float)(sums[i][1] / sums[i][2])};
}

/* By distance alone, until there are misses. */
static void choose_labels(Clustering *clustering, MienImage *const *misses)
{
    for (int cell = 0; cell < clustering->across * clustering->across; cell++) {
        MienVec2 place = cell_place(clustering, cell);
        float least = INFINITY;
        for (int region = 0; region < clustering->region_count; region++) {
            float x = place.x - clustering->middles[region].x, y = place.y - clustering->middles[region].y;
            float miss = misses ? MAX(mien_image_get(misses[region], cell), 0) + 1e-6f : 1;
            float cost = miss * (1 + COMPACTNESS * (x * x + y * y));
            if (cost < least) {
                least = cost;
                clustering->labels[cell] = (guint8)region;
            }
        }
    }
    move_middles(clustering);
}

/* k-means, from a ring, so that the result depends on no chance. */
static void start_compact(Clustering *clustering)
{
    const MienPcaSketch *sample = clustering->sample;
    /* Where the plain components miss nothing, the change itself still shows where regions are of use. */
    for (int chunk = 0; chunk < sample->chunk_count; chunk++) {
        float *masses = clustering->masses + (gsize)chunk * CELLS_IN_CHUNK;
        add_squares(mien_pca_sketch_rows(sample, chunk, 0), clustering->axis_count, 0.01f, masses);
        add_squares(mien_pca_sketch_rows(sample, chunk, clustering->axis_count),
                    sample->held_count - clustering->axis_count, 1, masses);
    }
    clustering->middles[0] = (MienVec2){0.5f, 0.5f};
    move_middles(clustering);
    MienVec2 middle = clustering->middles[0];
    for (int i = 0; i < clustering->region_count; i++) {
        float angle = (i + 0.5f) * 2 * (float)G_PI / clustering->region_count;
        clustering->middles[i] = (MienVec2){middle.x + sinf(angle) / 64, middle.y + cosf(angle) / 64};
    }
    for (int round = 0; round < COMPACT_ROUNDS; round++)
        choose_labels(clustering, NULL);
}

/* Brings each region's spread up to date with the cells that joined or left it, and finds its axes. */
static void find_axes(int begin, int end, gpointer data)
{
    const Clustering *clustering = data;
    int n = clustering->sample->held_count;
    gsize size = (gsize)n * n;
    for (int region = begin; region < end; region++) {
        float *spread = clustering->spreads + region * size;
        for (int cell = 0; cell < clustering->across * clustering->across; cell++) {
            int change = (clustering->labels[cell] == region) - (clustering->summed[cell] == region);
            if (change != 0)
                cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, CELL, (float)change,
                            cell_rows(clustering->sample, cell), CHUNK, 1, spread, n);
        }
        g_autofree float *axes = g_memdup2(spread, size * sizeof *spread);
        mien_principal_axes(n, axes, NULL);
        gsize length = (gsize)clustering->axis_count * n;
        memcpy(clustering->axes + region * length, axes, length * sizeof *axes);
    }
}

static void measure_misses(int begin, int end, gpointer data)
{
    const Clustering *clustering = data;
    int n = clustering->sample->held_count, count = clustering->axis_count;
    g_autofree float *values = g_new(float, ((gsize)clustering->region_count * count * CHUNK));
    for (int chunk = begin; chunk < end; chunk++) {
        const float *offsets = mien_pca_sketch_rows(clustering->sample, chunk, 0);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, clustering->region_count * count, CHUNK, n, 1,
                    clustering->axes, n, offsets, CHUNK, 0, values, CHUNK);
        float energies[CELLS_IN_CHUNK] = {0};
        add_squares(offsets, n, 1, energies);
        for (int region = 0; region < clustering->region_count; region++) {
            float *misses = (float *)clustering->misses[region]->pixels + (gsize)chunk * CELLS_IN_CHUNK;
            memcpy(misses, energies, sizeof energies);
            add_squares(values + (gsize)region * count * CHUNK, count, -1, misses);
        }
    }
}

static void fit_round(Clustering *clustering)
{
    mien_parallel_for(clustering->region_count, 1, find_axes, clustering);
    memcpy(clustering->summed, clustering->labels, (gsize)clustering->across * clustering->across);
    mien_parallel_for(clustering->sample->chunk_count, CHUNKS_PER_TASK, measure_misses, clustering);
    MienImage *blurred[MIEN_BASIS_MOST_REGIONS] = {0};
    for (int region = 0; region < clustering->region_count; region++)
        blurred[region] = mien_image_blur(clustering->misses[region], MISS_BLUR * clustering->across);
    choose_labels(clustering, blurred);
    for (int region = 0; region < clustering->region_count; region++)
        mien_value_unref(blurred[region]);
}

guint8 *mien_pca_cluster(const MienPcaSketch *sample, int across, int region_count, int component_count)
{
    gsize cells = (gsize)across * across, n = sample->held_count;
    guint8 *labels = g_new0(guint8, cells);
    if (region_count == 1)
        return labels;
    g_autofree guint8 *summed = memset(g_malloc(cells), G_MAXUINT8, cells);
    g_autofree float *spreads = g_new0(float, (region_count * n * n));
    g_autofree float *axes = g_new0(float, (region_count * n * n));
    g_autofree float *masses = g_new0(float, cells);
    Clustering clustering = {sample,  across, region_count,    MIN(component_count, sample->held_count), labels, summed,
                             spreads, axes,   .masses = masses};
    start_compact(&clustering);
    /* With a component for all that there is to fit, every region fits every cell, and rounding alone would choose. */
    if (component_count >= sample->held_count || sample->energies[component_count] <= 1e-6f * sample->energies[0])
        return labels;
    for (int region = 0; region < region_count; region++)
        clustering.misses[region] = mien_image_new(across, across, 1, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    for (int round = 0; round < FITTING_ROUNDS; round++)
        fit_round(&clustering);
    for (int region = 0; region < region_count; region++)
        mien_value_unref(clustering.misses[region]);
    return labels;
}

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
