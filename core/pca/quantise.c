#include "core/pca/quantise.h"

#include "core/base/parallel.h"
#include "core/pca/plan.h"
#include "core/texture/bc7.h"

#define CHUNK MIEN_PCA_CHUNK
#define ROWS_PER_TASK 32
#define HISTOGRAM_BINS 256

/* The squared error, in bytes, that depends on how fine the bytes are: their rounding, or that of BC7's endpoints. */
#define BYTE_NOISE (1 / 12.0)
#define BC7_NOISE 0.4

typedef struct {
    MienPcaFit *fit;
    const MienPcaSurvey *survey;
    int ranks[MIEN_BASIS_MOST_COMPONENTS];   /* which of the fit's components each of the basis's is */
    float units[MIEN_BASIS_MOST_COMPONENTS]; /* for each of the fit's, the value of a byte that means 1 */
    gboolean is_bc7;
    int image; /* that is being packed… */
    MienImage *target;
} Quantising;

/* BC7 keeps one or two directions of a block's four channels, so the strongest components go to different textures. */
static void deal_ranks(Quantising *quantising)
{
    int count = quantising->fit->basis->component_count, step = quantising->is_bc7 ? MIEN_BASIS_PACKING : 1, rank = 0;
    for (int channel = 0; channel < step; channel++)
        for (int k = channel; k < count; k += step)
            quantising->ranks[k] = rank++;
}

/* Each range balances the noise of coarser bytes against what the few values beyond it lose. */
static void choose_units(int begin, int end, gpointer data)
{
    Quantising *quantising = data;
    const MienPcaComponents *components = quantising->fit->components;
    gsize length = (gsize)components->count * CHUNK, total = components->chunk_count * length;
    double noise = (quantising->is_bc7 ? BC7_NOISE : BYTE_NOISE) * components->width * components->height;
    for (gsize k = begin; k < (gsize)end; k++) {
        float largest = 1e-3f;
        for (gsize start = k * CHUNK; start < total; start += length)
            for (int i = 0; i < CHUNK; i++)
                largest = MAX(largest, fabsf(components->values[start + i]));
        guint counts[HISTOGRAM_BINS + 1] = {0};
        for (gsize start = k * CHUNK; start < total; start += length)
            for (int i = 0; i < CHUNK; i++)
                counts[(int)(fabsf(components->values[start + i]) * (HISTOGRAM_BINS / largest) + 0.5f)]++;
        double least = INFINITY;
        for (int limit = HISTOGRAM_BINS; limit > 0; limit--) {
            double loss = noise * pow((double)limit / MIEN_BASIS_UNIT, 2);
            for (int bin = limit + 1; bin <= HISTOGRAM_BINS; bin++)
                loss += (double)counts[bin] * (bin - limit) * (bin - limit);
            if (loss < least) {
                least = loss;
                quantising->units[k] = largest * limit / HISTOGRAM_BINS;
            }
        }
    }
}

static MienVec2 place_of(const MienImage *image, int x, int y)
{
    return (MienVec2){(x + 0.5f) / image->width, (y + 0.5f) / image->height};
}

static void pack_rows(int begin, int end, gpointer data)
{
    const Quantising *quantising = data;
    const MienBasis *basis = quantising->fit->basis;
    const MienImage *target = quantising->target;
    int first = quantising->image * MIEN_BASIS_PACKING;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < target->width; x++) {
            const float *values = mien_pca_components_at(quantising->fit->components, x, y);
            float *samples = (float *)target->pixels + mien_image_index(target, x, y);
            float fade = mien_pca_fade(basis->face, place_of(target, x, y));
            for (int k = first; k < first + MIEN_BASIS_PACKING; k++) {
                gsize rank = quantising->ranks[k];
                float value = k < basis->component_count ? fade * values[rank * CHUNK] / quantising->units[rank] : 0;
                samples[k - first] = (MIEN_BASIS_ZERO + MIEN_BASIS_UNIT * CLAMP(value, -1, 1)) / 255;
            }
        }
}

/* What an error in each channel of the image costs: the sum of its squared weights there. */
static MienImage *weigh_channels(const Quantising *quantising)
{
    const MienBasis *basis = quantising->fit->basis;
    const MienPcaModel *model = quantising->fit->model;
    int size = basis->regions[0]->width, first = quantising->image * MIEN_BASIS_PACKING;
    MienImage *importance = mien_image_new(size, size, MIEN_BASIS_PACKING, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    for (int k = first; k < MIN(first + MIEN_BASIS_PACKING, basis->component_count); k++)
        for (int region = 0; region < basis->region_count; region++) {
            const float *weights = mien_pca_weights(model, region, quantising->ranks[k]);
            float cost = 0;
            for (int column = 0; column < model->column_count; column++)
                cost += powf(weights[column] * quantising->units[quantising->ranks[k]], 2);
            for (gsize i = 0; i < mien_image_sample_count(importance); i += MIEN_BASIS_PACKING)
                ((float *)importance->pixels)[i + k - first] +=
                    cost * mien_image_get(basis->regions[region / MIEN_BASIS_PACKING], i + region % MIEN_BASIS_PACKING);
        }
    return importance;
}

static void quantise_image(Quantising *quantising, int image)
{
    MienBasis *basis = quantising->fit->basis;
    const MienPcaComponents *components = quantising->fit->components;
    g_autoptr(MienImage) floats =
        mien_image_new(components->width, components->height, MIEN_BASIS_PACKING, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    quantising->image = image;
    quantising->target = floats;
    mien_parallel_for(floats->height, ROWS_PER_TASK, pack_rows, quantising);
    if (!quantising->is_bc7) {
        basis->components[image] = mien_image_convert(floats, MIEN_DEPTH_8);
        return;
    }
    g_autoptr(MienImage) importance = weigh_channels(quantising);
    basis->component_textures[image] = mien_texture_encode_weighted(floats, importance);
    basis->components[image] = mien_texture_decode(basis->component_textures[image], 0);
}

/* The basis's component at a pixel, from -1 to 1. */
static float value_at(const MienBasis *basis, int k, int x, int y)
{
    const MienImage *image = basis->components[k / MIEN_BASIS_PACKING];
    int byte = ((const guint8 *)image->pixels)[mien_image_index(image, x, y) + k % MIEN_BASIS_PACKING];
    return (float)(byte - MIEN_BASIS_ZERO) / MIEN_BASIS_UNIT;
}

static void refit_weights(const Quantising *quantising)
{
    MienPcaFit *fit = quantising->fit;
    const MienBasis *basis = fit->basis;
    gsize length = (gsize)basis->component_count * CHUNK;
    g_autofree float *values = g_new(float, (fit->sample->chunk_count * length));
    for (int chunk = 0; chunk < fit->sample->chunk_count; chunk++)
        for (int i = 0; i < CHUNK; i++) {
            MienVec2 place = fit->places[chunk * CHUNK + i];
            for (int k = 0; k < basis->component_count; k++) {
                gsize rank = quantising->ranks[k];
                values[chunk * length + rank * CHUNK + i] =
                    quantising->units[rank] *
                    value_at(basis, k, (int)(place.x * fit->centre->width), (int)(place.y * fit->centre->height));
            }
            float fade = mien_pca_fade(basis->face, place);
            for (int column = 0; fade < 1 && column < fit->sample->held_count; column++)
                mien_pca_sketch_rows(fit->sample, chunk, column)[i] *= fade;
        }
    mien_pca_model_refine(fit->model, fit->sample, fit->covers, values);
}

static void store_weights(const Quantising *quantising)
{
    MienBasis *basis = quantising->fit->basis;
    g_autoptr(MienPcaModel) model = mien_pca_fit_item_model(quantising->fit);
    int channels = quantising->survey->channels, n = basis->component_count;
    basis->weights = g_new0(float, ((gsize)basis->item_count * mien_basis_weight_count(basis)));
    for (int i = 0; i < basis->region_count * n; i++) {
        int rank = quantising->ranks[i % n];
        const float *weights = mien_pca_weights(model, i / n, rank);
        for (int column = 0; column < model->column_count; column++)
            mien_basis_weights(basis, column / channels)[i * MIEN_BASIS_CHANNELS + column % channels] =
                weights[column] * quantising->units[rank] / 255;
    }
}

/* `target` gets the neutral's offsets from the centre, as the model has them. */
static void decode_neutral(int begin, int end, gpointer data)
{
    const Quantising *quantising = data;
    const MienBasis *basis = quantising->fit->basis;
    const MienImage *target = quantising->target;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < target->width; x++) {
            MienVec2 place = place_of(target, x, y);
            gsize index = mien_image_index(target, x, y);
            float masks[MIEN_BASIS_MOST_REGIONS], *step = (float *)target->pixels + index;
            mien_basis_masks(basis, basis->face.left + place.x * basis->face.width,
                             basis->face.top + place.y * basis->face.height, masks);
            for (int region = 0; region < basis->region_count; region++)
                for (int k = 0; masks[region] > 0 && k < basis->component_count; k++) {
                    const float *weights =
                        basis->weights + (gsize)(region * basis->component_count + k) * MIEN_BASIS_CHANNELS;
                    float value = masks[region] * value_at(basis, k, x, y);
                    for (int c = 0; c < quantising->survey->channels; c++)
                        step[c] += value * weights[c];
                }
        }
}

/* The animated tile of a base that is the model's own neutral, in floats. Detail too fine for the components is the
 * mean's, which suits every expression best. */
static MienImage *fit_neutral(Quantising *quantising)
{
    const MienPcaSurvey *survey = quantising->survey;
    const MienImage *centre = quantising->fit->centre;
    MienPixelArea face = survey->face;
    g_autoptr(MienImage) small =
        mien_image_new(centre->width, centre->height, centre->channels, MIEN_DEPTH_FLOAT, centre->content);
    quantising->target = small;
    mien_parallel_for(small->height, ROWS_PER_TASK, decode_neutral, quantising);
    g_autoptr(MienImage) step = mien_image_resample(small, NULL, face.width, face.height, MIEN_DEPTH_FLOAT);
    MienImage *tile = mien_image_convert(survey->tile, MIEN_DEPTH_FLOAT);
    for (int y = 0; y < face.height; y++)
        for (int x = 0; x < face.width; x++) {
            gsize index = mien_image_index(tile, face.left + x, face.top + y);
            float *samples = (float *)tile->pixels + index;
            float fade = mien_pca_fade(quantising->fit->basis->face, place_of(step, x, y));
            for (int c = 0; c < survey->channels; c++)
                samples[c] += fade * (mien_image_get(survey->centre, index + c) - samples[c]) +
                              mien_image_get(step, mien_image_index(step, x, y) + c);
        }
    return tile;
}

static void make_base(Quantising *quantising, const MienPcaOptions *options)
{
    const MienPcaSurvey *survey = quantising->survey;
    MienBasis *basis = quantising->fit->basis;
    gboolean has_neutral = survey->maps->has_neutral;
    g_autoptr(MienImage) animated =
        has_neutral && options->fits_base ? fit_neutral(quantising) : mien_value_ref(survey->centre);
    /* The neutral's weights are in the base now, so the others count from there. */
    for (int item = basis->item_count - 1; has_neutral && item >= 0; item--)
        for (int i = 0; i < mien_basis_weight_count(basis); i++)
            mien_basis_weights(basis, item)[i] -= basis->weights[i];
    basis->base = mien_value_new(&mien_map_type);
    for (const MienTile *tile = survey->base->tiles; tile < survey->base->tiles + survey->base->tile_count; tile++) {
        gboolean is_animated = tile->udim == survey->udim;
        MienPcaSize size = mien_pca_scale(tile->image->width, tile->image->height,
                                          is_animated ? options->layout.base_size : options->layout.still_size);
        g_autoptr(MienImage) image =
            mien_image_resample(is_animated ? animated : tile->image, NULL, size.width, size.height, MIEN_DEPTH_16);
        mien_map_add_tile(basis->base, tile->udim, image);
    }
}

gboolean mien_pca_quantise(MienPcaFit *fit, const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error)
{
    Quantising quantising = {fit, survey, .is_bc7 = options->is_bc7};
    deal_ranks(&quantising);
    mien_parallel_for(fit->basis->component_count, 1, choose_units, &quantising);
    for (int image = 0; image < MIEN_BASIS_IMAGE_COUNT(fit->basis->component_count); image++) {
        if (!mien_pca_tally(survey->tally, 1, error))
            return FALSE;
        quantise_image(&quantising, image);
    }
    refit_weights(&quantising);
    store_weights(&quantising);
    make_base(&quantising, options);
    return TRUE;
}
