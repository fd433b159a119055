#include "core/pca/forecast.h"

#include "core/base/parallel.h"
#include "core/image/filter.h"
#include "core/pca/eigen.h"
#include "core/pca/plan.h"
#include "core/texture/bc7.h"

#include <cblas.h>

/* Sizes from the maps' own down to a 32nd. Two levels more hold the means of their BC7 blocks. */
#define SIZES 6
#define LEVELS (SIZES + 2)

/* The places are a jittered grid over the face rectangle, in parts that stand in for the regions. */
#define MOST_PLACES_ACROSS 128
#define MOSAIC_BLOCKS_ACROSS 24

/* The share of the detail within a block that BC7 loses, for a texture's channels from the strongest to the weakest. */
static const double bc7_losses[MIEN_BASIS_PACKING] = {0.02, 0.06, 0.15, 0.3};

struct MienPcaForecast {
    int column_count;
    gboolean is_bc7;
    double blurred[SIZES];  /* the loss of the size itself, and of all that is outside the face rectangle */
    double *energies;       /* [size][column]: what each principal component holds… */
    double *details;        /* …and how much of that is within blocks */
    double (*bases)[SIZES]; /* [tile] */
};

typedef struct {
    const MienPcaSurvey *survey;
    MienPcaForecast *forecast;
    int part_count, part_length, place_count;
    MienVec2 *places; /* in pixels of the tile */
    float *centre;    /* [channel][level][place] */
    float *offsets;   /* [column][level][place] */
    double outside[MIEN_PCA_MOST_SURVEYED];
    GError *errors[MIEN_PCA_MOST_SURVEYED];
} Probing;

static MienVec2 jitter(GRand *random, MienPixelArea area, int across, int column, int row)
{
    return (MienVec2){floorf((float)(area.left + (column + g_rand_double(random)) * area.width / across)),
                      floorf((float)(area.top + (row + g_rand_double(random)) * area.height / across))};
}

/* Parts are the halves of rows of the grid, so that each is compact. */
static void choose_places(Probing *probing, int region_count)
{
    MienPixelArea face = probing->survey->face;
    int across = CLAMP(MAX(face.width, face.height) / 32 * 16, 16, MOST_PLACES_ACROSS), half = across / 2;
    probing->place_count = across * across;
    probing->part_count = 1 << (g_bit_storage(region_count) - 1);
    probing->part_length = probing->place_count / probing->part_count;
    probing->places = g_new(MienVec2, probing->place_count);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < probing->place_count; i++)
        probing->places[i] = jitter(random, face, across, i / (half * across) * half + i % half, i / half % across);
}

/* Fills [channel][level][place] with bytes: what a graphics card would show there of each mipmap. */
static void probe(const MienImage *image, int channels, const MienVec2 *places, int count, float *samples)
{
    g_autoptr(MienImage) current = mien_value_ref(image);
    for (int level = 0; level < LEVELS; level++) {
        if (level > 0) {
            g_autoptr(MienImage) above = current;
            current = mien_image_halve(above);
        }
        float scale = 1.0f / (1 << level), here[4];
        for (int i = 0; i < count; i++) {
            mien_image_sample(current, (places[i].x + 0.5f) * scale - 0.5f, (places[i].y + 0.5f) * scale - 0.5f, here);
            for (gsize c = 0; c < (gsize)channels; c++)
                samples[(c * LEVELS + level) * count + i] = 255 * here[c];
        }
    }
}

/* The mean over the tile of the squared offsets from the base that lie outside the face rectangle. */
static double measure_outside(const MienPcaSurvey *survey, const MienImage *image)
{
    MienPixelArea face = survey->face;
    int step = MAX(image->width / MOST_PLACES_ACROSS, 1);
    double sum = 0, count = 0;
    for (int y = 0; y < image->height; y += step)
        for (int x = 0; x < image->width; x += step) {
            count += survey->channels;
            if (x >= face.left && x < face.left + face.width && y >= face.top && y < face.top + face.height)
                continue;
            for (gsize c = 0, index = mien_image_index(image, x, y); c < (gsize)survey->channels; c++)
                sum += pow(255 * (mien_image_get(image, index + c) - mien_image_get(survey->tile, index + c)), 2);
        }
    return sum / count;
}

static void probe_items(int begin, int end, gpointer data)
{
    Probing *probing = data;
    const MienPcaSurvey *survey = probing->survey;
    int length = survey->channels * LEVELS * probing->place_count;
    for (int number = begin; number < end; number++) {
        g_autoptr(MienImage) image =
            mien_pca_survey_load(survey, mien_pca_surveyed_item(survey->maps, number), &probing->errors[number]);
        if (!image)
            continue;
        float *offsets = probing->offsets + (gsize)number * length;
        probe(image, survey->channels, probing->places, probing->place_count, offsets);
        cblas_saxpy(length, -1, probing->centre, 1, offsets, 1);
        probing->outside[number] = measure_outside(survey, image);
    }
}

/* A part's offsets at one level less those at another, or -1 for none, as [column][place]. */
static float *subtract_levels(const Probing *probing, int part, int level, int other)
{
    int length = probing->part_length;
    float *rows = g_new(float, ((gsize)probing->forecast->column_count * length));
    for (gsize column = 0; column < (gsize)probing->forecast->column_count; column++) {
        const float *levels = probing->offsets + column * LEVELS * probing->place_count + (gsize)part * length;
        memcpy(rows + column * length, levels + (gsize)level * probing->place_count, length * sizeof *rows);
        if (other >= 0)
            cblas_saxpy(length, -1, levels + (gsize)other * probing->place_count, 1, rows + column * length, 1);
    }
    return rows;
}

/* The squared error of a level, from `blur`, its difference from the first. Textures are shrunk by least squares, which
 * is sharper than these levels are: much as if some multiple of `band`, the difference from the next, were added. */
static double sharpened_error(const float *blur, const float *band, int count)
{
    double shared = cblas_dsdot(count, blur, 1, band, 1);
    return cblas_dsdot(count, blur, 1, blur, 1) - shared * shared / (cblas_dsdot(count, band, 1, band, 1) + 1e-9);
}

static void analyse_sizes(int begin, int end, gpointer data)
{
    const Probing *probing = data;
    const MienPcaSurvey *survey = probing->survey;
    MienPcaForecast *forecast = probing->forecast;
    int n = forecast->column_count, length = probing->part_length;
    double share = (double)survey->face.width * survey->face.height / survey->tile->width / survey->tile->height /
                   probing->place_count / n;
    g_autofree float *axes = g_new0(float, ((gsize)n * n));
    g_autofree float *energies = g_new(float, n);
    for (int size = begin; size < end; size++)
        for (int part = 0; part < probing->part_count; part++) {
            g_autofree float *offsets = subtract_levels(probing, part, size, -1);
            g_autofree float *detail = subtract_levels(probing, part, size, size + 2);
            g_autofree float *blur = subtract_levels(probing, part, 0, size);
            g_autofree float *band = subtract_levels(probing, part, size, size + 1);
            forecast->blurred[size] += share * sharpened_error(blur, band, n * length);
            cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, length, 1, offsets, length, 0, axes, n);
            mien_principal_axes(n, axes, energies);
            cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, length, n, 1, axes, n, detail, length, 0, offsets,
                        length);
            for (int k = 0; k < n; k++) {
                const float *row = offsets + (gsize)k * length;
                forecast->energies[size * n + k] += share * energies[k];
                forecast->details[size * n + k] += share * cblas_dsdot(length, row, 1, row, 1);
            }
        }
}

/* What BC7 loses of an image, measured on a mosaic of its blocks. */
static double measure_bc7(const MienImage *image, int channels)
{
    int across = MIN(MOSAIC_BLOCKS_ACROSS, mien_blocks_across(image->width)), side = across * MIEN_BLOCK_SIDE;
    g_autoptr(MienImage) mosaic = mien_image_new(side, side, image->channels, MIEN_DEPTH_8, image->content);
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++) {
            int left = x / MIEN_BLOCK_SIDE * image->width / across, top = y / MIEN_BLOCK_SIDE * image->height / across;
            gsize from = mien_image_index(image, MIN(left + x % MIEN_BLOCK_SIDE, image->width - 1),
                                          MIN(top + y % MIEN_BLOCK_SIDE, image->height - 1));
            memcpy((guint8 *)mosaic->pixels + mien_image_index(mosaic, x, y), (const guint8 *)image->pixels + from,
                   image->channels);
        }
    g_autoptr(MienTexture) texture = mien_texture_encode(mosaic);
    g_autoptr(MienImage) decoded = mien_texture_decode(texture, 0);
    double sum = 0;
    for (gsize pixel = 0; pixel < (gsize)side * side; pixel++)
        for (int c = 0; c < channels; c++)
            sum += pow(((guint8 *)decoded->pixels)[4 * pixel + c] -
                           ((guint8 *)mosaic->pixels)[pixel * image->channels + c],
                       2);
    return sum / ((double)side * side * channels);
}

static void analyse_bases(int begin, int end, gpointer data)
{
    const Probing *probing = data;
    int across = (int)sqrt(probing->place_count), count = probing->place_count;
    g_autofree MienVec2 *places = g_new(MienVec2, count);
    g_autofree float *samples = g_new(float, ((gsize)MIEN_BASIS_CHANNELS * LEVELS * count));
    g_autofree float *blur = g_new(float, count), *band = g_new(float, count);
    for (int tile = begin; tile < end; tile++) {
        const MienImage *own = probing->survey->base->tiles[tile].image;
        g_autoptr(MienImage) image =
            mien_image_convert(own == probing->survey->tile ? probing->survey->centre : own, MIEN_DEPTH_8);
        int channels = image->channels < MIEN_BASIS_CHANNELS ? 1 : MIEN_BASIS_CHANNELS;
        g_autoptr(GRand) random = g_rand_new_with_seed(1);
        for (int i = 0; i < count; i++)
            places[i] =
                jitter(random, (MienPixelArea){0, 0, image->width, image->height}, across, i % across, i / across);
        probe(image, channels, places, count, samples);
        for (gsize size = 0; size < SIZES; size++) {
            double sum = 0;
            for (gsize c = 0; c < (gsize)channels; c++) {
                const float *first = samples + c * LEVELS * count, *level = first + size * count;
                for (int i = 0; i < count; i++) {
                    blur[i] = first[i] - level[i];
                    band[i] = level[i] - level[count + i];
                }
                sum += sharpened_error(blur, band, count);
            }
            probing->forecast->bases[tile][size] =
                sum / count / channels + (probing->forecast->is_bc7 ? measure_bc7(image, channels) : 0);
            g_autoptr(MienImage) above = image;
            image = mien_image_halve(above);
        }
    }
}

static void clear_probing(Probing *probing)
{
    g_free(probing->places);
    g_free(probing->centre);
    g_free(probing->offsets);
    for (int i = 0; i < MIEN_PCA_MOST_SURVEYED; i++)
        g_clear_error(&probing->errors[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Probing, clear_probing)

MienPcaForecast *mien_pca_forecast_new(const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error)
{
    int count = mien_pca_surveyed_count(survey->maps), n = count * survey->channels;
    g_autoptr(MienPcaForecast) forecast = g_new(MienPcaForecast, 1);
    *forecast = (MienPcaForecast){n, options->is_bc7, .energies = g_new0(double, (SIZES * n)),
                                  .details = g_new0(double, (SIZES * n)),
                                  .bases = g_malloc0_n(survey->base->tile_count, sizeof *forecast->bases)};
    g_auto(Probing) probing = {survey, forecast};
    choose_places(&probing, mien_pca_region_count(options));
    gsize length = (gsize)survey->channels * LEVELS * probing.place_count;
    probing.centre = g_new(float, length);
    probing.offsets = g_new(float, (count * length));
    probe(survey->centre, survey->channels, probing.places, probing.place_count, probing.centre);
    mien_parallel_for(count, 1, probe_items, &probing);
    for (int number = 0; number < count; number++) {
        if (probing.errors[number]) {
            g_propagate_error(error, g_steal_pointer(&probing.errors[number]));
            return NULL;
        }
        for (int size = 0; size < SIZES; size++)
            forecast->blurred[size] += probing.outside[number] / count;
    }
    if (!mien_pca_tally(survey->tally, count, error))
        return NULL;
    mien_parallel_for(SIZES, 1, analyse_sizes, &probing);
    mien_parallel_for(survey->base->tile_count, 1, analyse_bases, &probing);
    return g_steal_pointer(&forecast);
}

void mien_pca_forecast_free(MienPcaForecast *forecast)
{
    g_free(forecast->energies);
    g_free(forecast->details);
    g_free(forecast->bases);
    g_free(forecast);
}

/* Linear in the area that a texel covers. Beyond the smallest size measured, the last step goes on. */
static double interpolate(const double *losses, double scale)
{
    double place = -log2(scale);
    int size = MIN((int)place, SIZES - 2);
    return losses[size] + (pow(4, place - size) - 1) / 3 * MAX(losses[size + 1] - losses[size], 0);
}

double mien_pca_forecast_components(const MienPcaForecast *forecast, int count, double scale)
{
    double losses[SIZES];
    int n = forecast->column_count;
    for (int size = 0; size < SIZES; size++) {
        losses[size] = forecast->blurred[size];
        for (int k = 0; k < n; k++)
            if (k >= count)
                losses[size] += forecast->energies[size * n + k];
            else if (forecast->is_bc7)
                losses[size] += bc7_losses[k / MIEN_BASIS_IMAGE_COUNT(count)] * forecast->details[size * n + k];
    }
    return interpolate(losses, scale);
}

double mien_pca_forecast_base(const MienPcaForecast *forecast, int tile, double scale)
{
    return interpolate(forecast->bases[tile], scale);
}
