#include "core/rig/components.h"

#include "core/base/parallel.h"

#include <cblas.h>
#include <lapacke.h>

/* Fields are worked on in strips that fit the cache, and their products summed in a fixed number of parts. */
#define STRIP_FLOATS 1024
#define PARTS 4

typedef struct {
    MienComponents *components;
    const MienVec3 *const *added;
    int size; /* the components and the added fields together */
    int strip_count;
    double *products; /* size × size for each part */
    float *mixtures;  /* a row of `size` for each new component */
} Folding;

MienComponents *mien_components_new(int vertex_count, int count)
{
    MienComponents *components = g_new(MienComponents, 1);
    *components = (MienComponents){vertex_count, count, g_new0(MienVec3, ((gsize)vertex_count * count))};
    return components;
}

void mien_components_free(MienComponents *components)
{
    g_free(components->fields);
    g_free(components->weights);
    g_free(components);
}

/* Returns the strip's width. */
static int copy_strip(const Folding *folding, int index, float *strip)
{
    const MienComponents *components = folding->components;
    int first = index * STRIP_FLOATS, width = MIN(STRIP_FLOATS, 3 * components->vertex_count - first);
    for (int row = 0; row < folding->size; row++) {
        const MienVec3 *field = row < components->count ? components->fields + (gsize)row * components->vertex_count
                                                        : folding->added[row - components->count];
        memcpy(strip + (gsize)row * STRIP_FLOATS, (const float *)field + first, width * sizeof *strip);
    }
    return width;
}

static void multiply_part(int part, int end, gpointer data)
{
    const Folding *folding = data;
    gsize size = folding->size;
    g_autofree float *strip = g_new(float, (size * STRIP_FLOATS));
    g_autofree float *products = g_new0(float, (size * size));
    for (int index = part; index < folding->strip_count; index += PARTS) {
        int width = copy_strip(folding, index, strip);
        cblas_ssyrk(CblasColMajor, CblasLower, CblasTrans, folding->size, width, 1, strip, STRIP_FLOATS, 0, products,
                    folding->size);
        for (gsize i = 0; i < size * size; i++)
            folding->products[part * size * size + i] += products[i];
    }
}

static void mix_strips(int begin, int end, gpointer data)
{
    const Folding *folding = data;
    MienComponents *components = folding->components;
    g_autofree float *strip = g_new(float, ((gsize)folding->size * STRIP_FLOATS));
    for (int index = begin; index < end; index++) {
        int width = copy_strip(folding, index, strip);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, components->count, width, folding->size, 1,
                    folding->mixtures, folding->size, strip, STRIP_FLOATS, 0,
                    (float *)components->fields + (gsize)index * STRIP_FLOATS, 3 * components->vertex_count);
    }
}

/* The mixtures are the leading eigenvectors of the fields' inner products. */
static void find_mixtures(Folding *folding)
{
    MienComponents *components = folding->components;
    gsize size = folding->size;
    g_autofree double *products = folding->products = g_new0(double, (PARTS * size * size));
    g_autofree double *strengths = g_new0(double, size);
    mien_parallel_for(PARTS, 1, multiply_part, folding);
    for (gsize i = size * size; i < PARTS * size * size; i++)
        products[i % (size * size)] += products[i];
    for (gsize row = components->count; row < size; row++)
        components->total += products[row * size + row];
    LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', folding->size, products, folding->size, strengths);
    components->kept = 0;
    for (int component = 0; component < components->count; component++) {
        gsize column = size - 1 - component;
        components->kept += strengths[column];
        for (gsize row = 0; row < size; row++)
            folding->mixtures[component * size + row] = (float)products[column * size + row];
    }
}

static void extend_weights(const Folding *folding)
{
    MienComponents *components = folding->components;
    int count = components->count, earlier = components->row_count;
    components->row_count += folding->size - count;
    float *weights = g_new0(float, ((gsize)components->row_count * count));
    if (earlier > 0)
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, earlier, count, count, 1, components->weights, count,
                    folding->mixtures, folding->size, 0, weights, count);
    for (int row = earlier; row < components->row_count; row++)
        cblas_scopy(count, folding->mixtures + count + row - earlier, folding->size, weights + (gsize)row * count, 1);
    g_free(components->weights);
    components->weights = weights;
}

void mien_components_add(MienComponents *components, const MienVec3 *const *fields, int field_count)
{
    int size = components->count + field_count;
    g_autofree float *mixtures = g_new(float, ((gsize)components->count * size));
    Folding folding = {components, fields, size, (3 * components->vertex_count + STRIP_FLOATS - 1) / STRIP_FLOATS,
                       .mixtures = mixtures};
    find_mixtures(&folding);
    mien_parallel_for(folding.strip_count, 8, mix_strips, &folding);
    extend_weights(&folding);
}
