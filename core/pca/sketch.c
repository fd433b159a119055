#include "core/pca/sketch.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/pca/eigen.h"

#include <cblas.h>

/* How many columns arrive between merges. Fewer would merge more often, and more would make each merge dearer. */
#define SPARE_ROOM 192
#define TASKS 8

MienPcaSketch *mien_pca_sketch_new(int chunk_count, int most_columns, int rank)
{
    MienPcaSketch *sketch = g_new(MienPcaSketch, 1);
    rank = MIN(rank, most_columns);
    *sketch = (MienPcaSketch){chunk_count, rank, MIN(rank + SPARE_ROOM, most_columns), .most_columns = most_columns};
    gsize size = (gsize)chunk_count * sketch->room * MIEN_PCA_CHUNK * sizeof(float);
    sketch->held = mien_prefer_huge_pages(g_malloc0(size), size);
    sketch->mixing = g_new0(float, ((gsize)most_columns * rank));
    sketch->energies = g_new0(float, sketch->room);
    return sketch;
}

void mien_pca_sketch_free(MienPcaSketch *sketch)
{
    g_free(sketch->held);
    g_free(sketch->mixing);
    g_free(sketch->energies);
    g_free(sketch);
}

typedef struct {
    const MienPcaSketch *sketch;
    int grain, kept;
    float *products; /* for each task, of every two held columns; then the axes */
} Merge;

static void multiply_chunks(int begin, int end, gpointer data)
{
    const Merge *merge = data;
    int n = merge->sketch->held_count;
    for (int chunk = begin; chunk < end; chunk++)
        cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, MIEN_PCA_CHUNK, 1,
                    mien_pca_sketch_rows(merge->sketch, chunk, 0), MIEN_PCA_CHUNK, 1,
                    merge->products + (gsize)(begin / merge->grain) * n * n, n);
}

static void combine_chunks(int begin, int end, gpointer data)
{
    const Merge *merge = data;
    int n = merge->sketch->held_count;
    gsize size = (gsize)merge->kept * MIEN_PCA_CHUNK * sizeof(float);
    g_autofree float *combined = g_malloc0(size);
    for (int chunk = begin; chunk < end; chunk++) {
        float *rows = mien_pca_sketch_rows(merge->sketch, chunk, 0);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, merge->kept, MIEN_PCA_CHUNK, n, 1, merge->products, n,
                    rows, MIEN_PCA_CHUNK, 0, combined, MIEN_PCA_CHUNK);
        memcpy(rows, combined, size);
    }
}

static void update_mixing(MienPcaSketch *sketch, const float *axes, int kept)
{
    int n = sketch->held_count, rank = sketch->rank;
    if (sketch->merged_columns > 0) {
        g_autofree float *before = g_memdup2(sketch->mixing, (gsize)sketch->merged_columns * rank * sizeof(float));
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, sketch->merged_columns, kept, sketch->merged_held, 1,
                    before, rank, axes, n, 0, sketch->mixing, rank);
    }
    for (int column = sketch->merged_columns, held = sketch->merged_held; held < n; column++, held++)
        for (int k = 0; k < kept; k++)
            sketch->mixing[(gsize)column * rank + k] = axes[k * n + held];
}

void mien_pca_sketch_finish(MienPcaSketch *sketch)
{
    gsize size = (gsize)sketch->held_count * sketch->held_count;
    g_autofree float *products = g_new0(float, (TASKS * size));
    Merge merge = {sketch, (sketch->chunk_count + TASKS - 1) / TASKS, MIN(sketch->rank, sketch->held_count), products};
    mien_parallel_for(sketch->chunk_count, merge.grain, multiply_chunks, &merge);
    for (gsize task = 1; task < TASKS; task++)
        for (gsize i = 0; i < size; i++)
            products[i] += products[task * size + i];
    mien_principal_axes(sketch->held_count, products, sketch->energies);
    mien_parallel_for(sketch->chunk_count, merge.grain, combine_chunks, &merge);
    update_mixing(sketch, products, merge.kept);
    sketch->merged_held = sketch->held_count = merge.kept;
    sketch->merged_columns = sketch->column_count;
}

int mien_pca_sketch_add(MienPcaSketch *sketch, int count)
{
    g_assert(count <= MIEN_PCA_MOST_ADDED && sketch->column_count + count <= sketch->most_columns);
    if (sketch->held_count + count > sketch->room)
        mien_pca_sketch_finish(sketch);
    sketch->column_count += count;
    sketch->held_count += count;
    return sketch->held_count - count;
}
