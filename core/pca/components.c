#include "core/pca/components.h"

#include "core/base/cpu.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/texture/lanes.h"

#define CHUNK MIEN_PCA_CHUNK
#define WIDTH MIEN_PCA_CHUNK_WIDTH
#define HEIGHT MIEN_PCA_CHUNK_HEIGHT
#define CHUNKS_PER_TASK 128

typedef struct {
    MienPcaComponents *components;
    const MienImage *centre;
    const MienBasis *basis;
    const MienPcaModel *model;
    int channels;
    const MienPcaBatch *batch;
} Solve;

/* The pixels of a chunk that are within the picture. */
static MienPixelArea area_of(const MienPcaComponents *components, int chunk)
{
    int left = chunk % components->chunks_across * WIDTH, top = chunk / components->chunks_across * HEIGHT;
    return (MienPixelArea){left, top, MIN(WIDTH, components->width - left), MIN(HEIGHT, components->height - top)};
}

static float *values_of(const MienPcaComponents *components, gsize chunk)
{
    return components->values + chunk * components->count * CHUNK;
}

static void cover_chunks(int begin, int end, gpointer data)
{
    const Solve *solve = data;
    MienPcaComponents *components = solve->components;
    for (int chunk = begin; chunk < end; chunk++) {
        MienPixelArea area = area_of(components, chunk);
        MienVec2 places[CHUNK];
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                places[y * WIDTH + x] =
                    (MienVec2){(area.left + x + 0.5f) / components->width, (area.top + y + 0.5f) / components->height};
        components->covers[chunk] = mien_pca_cover(solve->basis, places);
    }
}

/* A row of interleaved bytes, less the centre, as a row for each channel. */
MIEN_INLINE void subtract_row(const guint8 *restrict bytes, int count, int stride, int channels,
                              const float *restrict centre, float *restrict offsets)
{
    for (int x = 0; x < count; x++)
        for (int c = 0; c < channels; c++)
            offsets[c * CHUNK + x] = bytes[x * stride + c] - centre[c * CHUNK + x];
}

MIEN_VECTORISED static void read_offsets(const MienImage *image, MienPixelArea area, int channels, const float *centre,
                                         float *offsets)
{
    for (gsize y = 0; y < (gsize)area.height; y++) {
        const guint8 *bytes = (const guint8 *)image->pixels + mien_image_index(image, area.left, area.top + (int)y);
        /* Constant counts make vector code of the usual cases. */
        if (image->channels == 3 && area.width == WIDTH)
            subtract_row(bytes, WIDTH, 3, 3, centre + y * WIDTH, offsets + y * WIDTH);
        else if (image->channels == 1)
            subtract_row(bytes, area.width, 1, 1, centre + y * WIDTH, offsets + y * WIDTH);
        else
            subtract_row(bytes, area.width, image->channels, channels, centre + y * WIDTH, offsets + y * WIDTH);
    }
}

static void gather_chunks(int begin, int end, gpointer data)
{
    const Solve *solve = data;
    const MienPcaBatch *batch = solve->batch;
    gsize length = (gsize)solve->channels * CHUNK;
    g_autofree float *offsets = g_new0(float, (batch->count * length));
    for (int chunk = begin; chunk < end; chunk++) {
        MienPixelArea area = area_of(solve->components, chunk);
        float centre[MIEN_BASIS_CHANNELS * CHUNK];
        for (int y = 0; y < area.height; y++) {
            const float *row =
                (const float *)solve->centre->pixels + mien_image_index(solve->centre, area.left, area.top + y);
            for (int c = 0; c < solve->channels; c++)
                for (int x = 0; x < area.width; x++)
                    centre[c * CHUNK + y * WIDTH + x] = 255 * row[x * solve->centre->channels + c];
        }
        if (area.width * area.height < CHUNK)
            memset(offsets, 0, batch->count * length * sizeof *offsets);
        for (int i = 0; i < batch->count; i++)
            read_offsets(batch->images[i], area, solve->channels, centre, offsets + i * length);
        mien_pca_gather(solve->model, batch->first * solve->channels, batch->count * solve->channels,
                        &solve->components->covers[chunk], offsets, values_of(solve->components, chunk));
    }
}

static void gather_batch(const MienPcaBatch *batch, gpointer data)
{
    Solve *solve = data;
    solve->batch = batch;
    mien_parallel_for(solve->components->chunk_count, CHUNKS_PER_TASK, gather_chunks, solve);
}

static void resolve_chunks(int begin, int end, gpointer data)
{
    const Solve *solve = data;
    for (int chunk = begin; chunk < end; chunk++)
        mien_pca_resolve(solve->model, &solve->components->covers[chunk], values_of(solve->components, chunk));
}

MienPcaComponents *mien_pca_components_solve(MienPcaReader *reader, const MienImage *centre, const MienBasis *basis,
                                             const MienPcaModel *model, GError **error)
{
    g_autoptr(MienPcaComponents) components = g_new(MienPcaComponents, 1);
    int across = (reader->width + WIDTH - 1) / WIDTH, chunks = across * ((reader->height + HEIGHT - 1) / HEIGHT);
    gsize size = (gsize)chunks * model->component_count * CHUNK * sizeof(float);
    *components = (MienPcaComponents){reader->width,
                                      reader->height,
                                      model->component_count,
                                      across,
                                      chunks,
                                      g_new0(MienPcaCover, chunks),
                                      mien_prefer_huge_pages(g_try_malloc0(size), size)};
    if (!components->values) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("There is no memory for %d components of %d × %d. Ask for fewer, or for smaller ones."),
                  components->count, reader->width, reader->height);
        return NULL;
    }
    Solve solve = {components, centre, basis, model, reader->survey->channels};
    mien_parallel_for(chunks, CHUNKS_PER_TASK, cover_chunks, &solve);
    if (!mien_pca_read(reader, gather_batch, &solve, error))
        return NULL;
    mien_parallel_for(chunks, CHUNKS_PER_TASK, resolve_chunks, &solve);
    return g_steal_pointer(&components);
}

void mien_pca_components_free(MienPcaComponents *components)
{
    for (int chunk = 0; chunk < components->chunk_count; chunk++)
        g_free(components->covers[chunk].masks);
    g_free(components->covers);
    g_free(components->values);
    g_free(components);
}
