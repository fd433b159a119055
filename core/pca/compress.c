#include "core/pca/compress.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/pca/masks.h"
#include "core/pca/model.h"
#include "core/pca/survey.h"

/* The sample is a jittered square grid. It has hundreds of pixels for each weight of a column, unless the columns are
 * so many that it would outgrow its memory. */
#define MOST_SAMPLES_ACROSS 320
#define FEWEST_SAMPLES_ACROSS 64
#define SAMPLE_BYTES (96 << 20)

/* Components are solved in bands of rows whose floats fit in this; the maps are read once for each band. */
#define BAND_BYTES (256 << 20)
#define ROWS_PER_TASK 16

/* The share of the progress bar that learning the weights takes. */
#define LEARNING_SHARE 0.5

typedef struct {
    const MienMapSet *maps;
    MienBasis *basis;
    const MienImage *base;
    int channels; /* that are compressed: alpha is kept from the base */
    MienPcaModel *model;
    MienProgress *progress;
} Job;

static int block_count(int pixels)
{
    return (pixels + MIEN_PCA_LANES - 1) / MIEN_PCA_LANES;
}

static MienVec2 *choose_places(const MienImage *base, int across)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    MienVec2 *places = g_new(MienVec2, across * across);
    for (int row = 0; row < across; row++)
        for (int column = 0; column < across; column++) {
            int x = (int)((column + g_rand_double(random)) * base->width / across);
            int y = (int)((row + g_rand_double(random)) * base->height / across);
            places[row * across + column] = (MienVec2){(x + 0.5f) / base->width, (y + 0.5f) / base->height};
        }
    return places;
}

/* Fills in the offsets at `places`, and adds up their squares in `changes`. */
static gboolean read_samples(const Job *job, const MienVec2 *places, MienPcaPixels *pixels, float *changes,
                             GError **error)
{
    const MienImage *base = job->base;
    int column_count = job->maps->count * job->channels;
    for (int item = job->maps->has_neutral; item < job->maps->count; item++) {
        g_autoptr(MienImage) image = mien_pca_load_tile(job->maps, item, job->basis->base, job->basis->udim, error);
        if (!image || !mien_progress_step(job->progress, LEARNING_SHARE * item / job->maps->count, error))
            return FALSE;
        for (int i = 0; i < pixels->block_count * MIEN_PCA_LANES; i++) {
            gsize index = mien_image_index(base, (int)(places[i].x * base->width), (int)(places[i].y * base->height));
            MienPcaLanes *offsets = pixels->offsets + (gsize)(i / MIEN_PCA_LANES) * column_count + item * job->channels;
            for (int c = 0; c < job->channels; c++) {
                float offset = mien_image_get(image, index + c) - mien_image_get(base, index + c);
                offsets[c][i % MIEN_PCA_LANES] = offset;
                changes[i] += offset * offset;
            }
        }
    }
    return TRUE;
}

static void fill_masks(const MienBasis *basis, MienVec2 place, MienPcaLanes *blocks, int pixel)
{
    float masks[MIEN_BASIS_MOST_REGIONS];
    mien_basis_masks(basis, place.x, place.y, masks);
    for (int region = 0; region < MIEN_BASIS_MOST_REGIONS; region++)
        blocks[pixel / MIEN_PCA_LANES * MIEN_BASIS_MOST_REGIONS + region][pixel % MIEN_PCA_LANES] = masks[region];
}

/* Finds the regions, unless the basis has them, and the model. */
static gboolean learn_weights(Job *job, int region_count, GError **error)
{
    MienBasis *basis = job->basis;
    int column_count = job->maps->count * job->channels;
    int across = (int)sqrt((double)SAMPLE_BYTES / sizeof(float) / column_count);
    across = MIN(CLAMP(across, FEWEST_SAMPLES_ACROSS, MOST_SAMPLES_ACROSS), MAX(job->base->width, job->base->height));
    across = block_count(across) * MIEN_PCA_LANES;
    int count = across * across;
    gsize blocks = block_count(count);
    g_autofree MienVec2 *places = choose_places(job->base, across);
    g_autofree float *changes = g_new0(float, count);
    g_autofree MienPcaLanes *masks = g_new(MienPcaLanes, blocks * MIEN_BASIS_MOST_REGIONS);
    g_autofree MienPcaLanes *offsets = g_new0(MienPcaLanes, blocks * column_count);
    g_autofree MienPcaLanes *values = g_new(MienPcaLanes, blocks * basis->component_count);
    MienPcaPixels pixels = {(int)blocks, masks, offsets, values};
    if (!read_samples(job, places, &pixels, changes, error))
        return FALSE;
    if (basis->region_count == 0)
        mien_pca_find_regions(basis, region_count, places, changes, count);
    for (int i = 0; i < count; i++)
        fill_masks(basis, places[i], masks, i);
    job->model = mien_pca_model_fit(&pixels, column_count, basis->region_count, basis->component_count);
    /* Decoding rounds to bytes, which no estimate can beat. */
    double squared_error = mien_pca_model_error(job->model, &pixels) + 1 / (12 * 255.0 * 255.0);
    mien_progress_figure(job->progress, "estimated_psnr_db", -10 * log10(squared_error));
    return TRUE;
}

typedef struct {
    const Job *job;
    int blocks_across;
    MienPcaLanes *mask_rows; /* each row of the small masks, stretched to the tile's width */
    int first_row;
    MienPcaLanes *values;
    int item;
    const MienImage *image;
} Band;

static MienPcaLanes *stretch_masks(const MienBasis *basis, int width)
{
    int height = basis->regions[0]->height, padded = block_count(width) * MIEN_PCA_LANES;
    MienPcaLanes *rows = g_new(MienPcaLanes, (gsize)height * block_count(width) * MIEN_BASIS_MOST_REGIONS);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < padded; x++)
            fill_masks(basis, (MienVec2){(x + 0.5f) / width, (y + 0.5f) / height}, rows, y * padded + x);
    return rows;
}

MIEN_VECTORISED static void blend_masks(const Band *band, int y, MienPcaLanes *masks)
{
    int height = band->job->basis->regions[0]->height, length = band->blocks_across * MIEN_BASIS_MOST_REGIONS;
    float place = mien_clamp((y + 0.5f) / band->job->base->height * height - 0.5f, 0, height - 1);
    const MienPcaLanes *above = band->mask_rows + (gsize)place * length,
                       *below = place < height - 1 ? above + length : above;
    float share = place - floorf(place);
    for (int i = 0; i < length; i++)
        masks[i] = above[i] + share * (below[i] - above[i]);
}

static MienPcaLanes *block_values(const Band *band, int row, int block)
{
    return band->values + ((gsize)row * band->blocks_across + block) * band->job->basis->component_count;
}

static void gather_rows(int begin, int end, gpointer data)
{
    const Band *band = data;
    const Job *job = band->job;
    int width = job->base->width, stride = job->base->channels;
    g_autofree MienPcaLanes *masks = g_new(MienPcaLanes, band->blocks_across * MIEN_BASIS_MOST_REGIONS);
    g_autofree MienPcaLanes *offsets = g_new0(MienPcaLanes, band->blocks_across * job->channels);
    for (int row = begin; row < end; row++) {
        gsize start = mien_image_index(job->base, 0, band->first_row + row);
        const guint8 *samples = (guint8 *)band->image->pixels + start, *base = (guint8 *)job->base->pixels + start;
        for (int c = 0; c < job->channels; c++)
            for (guint x = 0; x < (guint)width; x++)
                offsets[x / MIEN_PCA_LANES * job->channels + c][x % MIEN_PCA_LANES] =
                    (float)(samples[x * stride + c] - base[x * stride + c]) * (1 / 255.0f);
        blend_masks(band, band->first_row + row, masks);
        for (int block = 0; block < band->blocks_across; block++)
            mien_pca_gather(job->model, band->item * job->channels, job->channels,
                            masks + block * MIEN_BASIS_MOST_REGIONS, offsets + block * job->channels,
                            block_values(band, row, block));
    }
}

static void resolve_rows(int begin, int end, gpointer data)
{
    const Band *band = data;
    const MienBasis *basis = band->job->basis;
    g_autofree MienPcaLanes *masks = g_new(MienPcaLanes, band->blocks_across * MIEN_BASIS_MOST_REGIONS);
    for (int row = begin; row < end; row++) {
        blend_masks(band, band->first_row + row, masks);
        for (int block = 0; block < band->blocks_across; block++)
            mien_pca_resolve(band->job->model, masks + block * MIEN_BASIS_MOST_REGIONS, block_values(band, row, block));
        const MienPcaLanes *values = block_values(band, row, 0);
        for (int k = 0; k < basis->component_count; k++) {
            const MienImage *image = basis->components[k / MIEN_BASIS_PACKING];
            guint8 *bytes =
                (guint8 *)image->pixels + mien_image_index(image, 0, band->first_row + row) + k % MIEN_BASIS_PACKING;
            for (guint x = 0; x < (guint)image->width; x++)
                bytes[x * MIEN_BASIS_PACKING] =
                    mien_pca_byte(values[x / MIEN_PCA_LANES * basis->component_count + k][x % MIEN_PCA_LANES]);
        }
    }
}

static gboolean solve_components(const Job *job, GError **error)
{
    MienBasis *basis = job->basis;
    int width = job->base->width, height = job->base->height, item_count = job->maps->count;
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->component_count); i++) {
        basis->components[i] = mien_image_new(width, height, MIEN_BASIS_PACKING, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
        memset(basis->components[i]->pixels, MIEN_BASIS_ZERO, mien_image_sample_count(basis->components[i]));
    }
    g_autofree MienPcaLanes *mask_rows = stretch_masks(basis, width);
    gsize row_length = (gsize)block_count(width) * basis->component_count;
    int band_rows = (int)(BAND_BYTES / (row_length * sizeof(MienPcaLanes)));
    for (int first_row = 0; first_row < height; first_row += band_rows) {
        int rows = MIN(band_rows, height - first_row);
        g_autofree MienPcaLanes *values = g_new0(MienPcaLanes, rows * row_length);
        Band band = {job, block_count(width), mask_rows, first_row, values};
        for (band.item = job->maps->has_neutral; band.item < item_count; band.item++) {
            double done = (first_row + (double)rows * band.item / item_count) / height;
            g_autoptr(MienImage) image = mien_pca_load_tile(job->maps, band.item, basis->base, basis->udim, error);
            if (!image || !mien_progress_step(job->progress, LEARNING_SHARE + (1 - LEARNING_SHARE) * done, error))
                return FALSE;
            band.image = image;
            mien_parallel_for(rows, ROWS_PER_TASK, gather_rows, &band);
        }
        mien_parallel_for(rows, ROWS_PER_TASK, resolve_rows, &band);
    }
    return TRUE;
}

static void store_weights(const Job *job)
{
    MienBasis *basis = job->basis;
    int unknowns = basis->region_count * basis->component_count;
    basis->weights = g_new0(float, ((gsize)basis->item_count * mien_basis_weight_count(basis)));
    for (int column = 0; column < job->model->column_count; column++)
        for (int i = 0; i < unknowns; i++)
            mien_basis_weights(basis, column / job->channels)[i * MIEN_BASIS_CHANNELS + column % job->channels] =
                job->model->weights[(gsize)column * unknowns + i];
}

MienBasis *mien_pca_compress(const MienMapSet *maps, int component_count, int region_count, const MienMask *painted,
                             MienProgress *progress, GError **error)
{
    g_autoptr(MienBasis) basis = mien_value_new(&mien_basis_type);
    basis->component_count = component_count;
    basis->item_count = maps->count;
    basis->item_names = mien_names_copy(maps->names, maps->count);
    if (!mien_pca_survey(basis, maps, progress, error) || (painted && !mien_pca_paint_regions(basis, painted, error)))
        return NULL;
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    Job job = {maps, basis, base, base->channels < MIEN_BASIS_CHANNELS ? 1 : MIEN_BASIS_CHANNELS, .progress = progress};
    if (!learn_weights(&job, region_count, error))
        return NULL;
    store_weights(&job);
    gboolean solved = solve_components(&job, error);
    mien_pca_model_free(job.model);
    return solved ? g_steal_pointer(&basis) : NULL;
}
