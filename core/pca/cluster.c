#include "core/pca/cluster.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/image/filter.h"
#include "core/pca/eigen.h"

#include <cblas.h>

#define CHUNK MIEN_PCA_CHUNK
#define CELL MIEN_PCA_CELL_PIXELS
#define CELLS_IN_CHUNK (CHUNK / CELL)
#define CHUNKS_PER_TASK 32
#define NO_REGION G_MAXUINT8

#define COMPACT_ROUNDS 25
#define FITTING_ROUNDS 16

/* Of the face's side. A cell's misses are blurred so far before it chooses, which keeps regions free of specks. */
#define MISS_BLUR (1 / 80.0f)

/* A region must be a part of the face, if the brow is to frown while the mouth smiles. So a cell's miss counts for
 * 1 + this · d², at a distance d from the region's middle in sides of the face. */
#define COMPACTNESS 0.5f

typedef struct {
    const MienPcaSketch *sample;
    int across, region_count, axis_count;
    guint8 *labels;
    guint8 *summed; /* the labels that `spreads` are of, or NO_REGION */
    float *spreads; /* [region][column][column] */
    float *axes;    /* [region][axis][column] */
    MienImage *misses[MIEN_BASIS_MOST_REGIONS];
    float *masses; /* how much each cell changes */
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
static float cost_of(const Clustering *clustering, MienImage *const *misses, int cell, int region)
{
    MienVec2 place = cell_place(clustering, cell);
    float x = place.x - clustering->middles[region].x, y = place.y - clustering->middles[region].y;
    float miss = misses ? MAX(mien_image_get(misses[region], cell), 0) + 1e-6f : 1;
    return miss * (1 + COMPACTNESS * (x * x + y * y));
}

static void choose_labels(Clustering *clustering, MienImage *const *misses)
{
    for (int cell = 0; cell < clustering->across * clustering->across; cell++) {
        float least = INFINITY;
        for (int region = 0; region < clustering->region_count; region++) {
            float cost = cost_of(clustering, misses, cell, region);
            if (cost < least) {
                least = cost;
                clustering->labels[cell] = (guint8)region;
            }
        }
    }
}

/* The cell on one of the four sides; at the grid's edge, the cell itself. */
static int beside(const Clustering *clustering, int cell, int side)
{
    int across = clustering->across, x = cell % across + (side == 0) - (side == 1);
    int y = cell / across + (side == 2) - (side == 3);
    return CLAMP(y, 0, across - 1) * across + CLAMP(x, 0, across - 1);
}

/* Marks the cells that `first` reaches within its region with `first` + 1, and counts them. */
static int flood(const Clustering *clustering, int first, int *pieces, int *queue)
{
    int count = 1;
    pieces[queue[0] = first] = first + 1;
    for (int i = 0; i < count; i++)
        for (int side = 0; side < 4; side++) {
            int next = beside(clustering, queue[i], side);
            if (pieces[next] == 0 && clustering->labels[next] == clustering->labels[first])
                pieces[queue[count++] = next] = first + 1;
        }
    return count;
}

/* Leaves each region its largest piece, and lets those grow over the others. An island would show as a blotch
 * whenever its region played another expression than the skin around it. */
static void remove_islands(Clustering *clustering, MienImage *const *misses)
{
    int cells = clustering->across * clustering->across;
    int largest[MIEN_BASIS_MOST_REGIONS] = {0}, kept[MIEN_BASIS_MOST_REGIONS] = {0};
    g_autofree int *pieces = g_new0(int, cells);
    g_autofree int *queue = g_new(int, cells);
    guint8 *labels = clustering->labels;
    for (int cell = 0; cell < cells; cell++) {
        int size = pieces[cell] == 0 ? flood(clustering, cell, pieces, queue) : 0;
        kept[labels[cell]] = size > largest[labels[cell]] ? cell + 1 : kept[labels[cell]];
        largest[labels[cell]] = MAX(largest[labels[cell]], size);
    }
    int count = 0;
    for (int cell = 0; cell < cells; cell++)
        if (pieces[cell] != kept[labels[cell]])
            labels[queue[count++] = cell] = NO_REGION;
    while (count > 0) {
        g_autofree guint8 *before = g_memdup2(labels, cells);
        int left = 0;
        for (int i = 0; i < count; i++) {
            int cell = queue[i];
            for (int side = 0; side < 4; side++) {
                guint8 region = before[beside(clustering, cell, side)];
                if (region != NO_REGION &&
                    (labels[cell] == NO_REGION ||
                     cost_of(clustering, misses, cell, region) < cost_of(clustering, misses, cell, labels[cell])))
                    labels[cell] = region;
            }
            if (labels[cell] == NO_REGION)
                queue[left++] = cell;
        }
        count = left;
    }
}

/* k-means, from a ring, so that the result depends on no chance. */
static void start_compact(Clustering *clustering)
{
    const MienPcaSketch *sample = clustering->sample;
    for (int chunk = 0; chunk < sample->chunk_count; chunk++)
        add_squares(mien_pca_sketch_rows(sample, chunk, 0), sample->held_count, 1,
                    clustering->masses + (gsize)chunk * CELLS_IN_CHUNK);
    clustering->middles[0] = (MienVec2){0.5f, 0.5f};
    move_middles(clustering);
    MienVec2 middle = clustering->middles[0];
    for (int i = 0; i < clustering->region_count; i++) {
        float angle = (i + 0.5f) * 2 * (float)G_PI / clustering->region_count;
        clustering->middles[i] = (MienVec2){middle.x + sinf(angle) / 64, middle.y + cosf(angle) / 64};
    }
    for (int round = 0; round < COMPACT_ROUNDS; round++) {
        choose_labels(clustering, NULL);
        move_middles(clustering);
    }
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
    remove_islands(clustering, blurred);
    move_middles(clustering);
    for (int region = 0; region < clustering->region_count; region++)
        mien_value_unref(blurred[region]);
}

guint8 *mien_pca_cluster(const MienPcaSketch *sample, int across, int region_count, int component_count)
{
    gsize cells = (gsize)across * across, n = sample->held_count;
    guint8 *labels = g_new0(guint8, cells);
    if (region_count == 1)
        return labels;
    g_autofree guint8 *summed = memset(g_malloc(cells), NO_REGION, cells);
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
    for (int round = 0; round < FITTING_ROUNDS && memcmp(labels, summed, cells) != 0; round++)
        fit_round(&clustering);
    for (int region = 0; region < region_count; region++)
        mien_value_unref(clustering.misses[region]);
    return labels;
}
