#include "core/render/palette.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"

/* The share of a map's samples that fall within its range. The rest are spikes, which would flatten the picture. */
#define WITHIN_RANGE 0.995f
#define RANGE_SAMPLES 20000

/* Flow files mark the pixels that they know nothing of with a flow longer than this. */
#define UNKNOWN_FLOW 1e8f

#define CHECKER_SIZE 1024
#define CHECKER_SQUARES 32

/* Paint lets a little of the surface show through. */
#define PAINT_OPACITY 0.85f

MienVec3 mien_heat_colour(float heat)
{
    static const MienVec3 stops[] = {{0.17f, 0.33f, 0.78f},
                                     {0.13f, 0.70f, 0.82f},
                                     {0.35f, 0.80f, 0.38f},
                                     {0.97f, 0.85f, 0.20f},
                                     {0.90f, 0.15f, 0.12f}};
    const int last = G_N_ELEMENTS(stops) - 1;
    float along = mien_clamp(heat, 0, 1) * last;
    int stop = MIN((int)along, last - 1);
    return mien_lerp(stops[stop], stops[stop + 1], along - stop);
}

MienVec3 mien_series_colour(int index)
{
    static const MienVec3 colours[] = {{0.98f, 0.47f, 0.16f}, {0.26f, 0.60f, 0.96f}, {0.30f, 0.80f, 0.42f},
                                       {0.88f, 0.35f, 0.72f}, {0.96f, 0.83f, 0.22f}, {0.22f, 0.82f, 0.82f},
                                       {0.62f, 0.48f, 0.95f}, {0.92f, 0.26f, 0.28f}};
    return colours[index % G_N_ELEMENTS(colours)];
}

static int compare_spreads(gconstpointer a, gconstpointer b, gpointer data)
{
    const double *spreads = data;
    double first = spreads[*(const int *)a], second = spreads[*(const int *)b];
    return (first < second) - (first > second);
}

int *mien_busiest_channels(const MienTake *take)
{
    int *channels = g_new(int, take->channel_count);
    g_autofree double *sums = g_new0(double, take->channel_count), *spreads = g_new0(double, take->channel_count);
    for (int frame = 0; frame < take->frame_count; frame++)
        for (int channel = 0; channel < take->channel_count; channel++) {
            double weight = mien_take_weights(take, frame)[channel];
            sums[channel] += weight;
            spreads[channel] += weight * weight;
        }
    for (int channel = 0; channel < take->channel_count; channel++) {
        channels[channel] = channel;
        spreads[channel] -= sums[channel] * sums[channel] / MAX(take->frame_count, 1);
    }
    g_qsort_with_data(channels, take->channel_count, sizeof *channels, compare_spreads, spreads);
    return channels;
}

/* `turns` round the colour wheel from red. */
static MienVec3 hue_colour(float turns)
{
    float sixths = 6 * (turns - floorf(turns));
    return (MienVec3){mien_clamp(fabsf(sixths - 3) - 1, 0, 1), mien_clamp(2 - fabsf(sixths - 2), 0, 1),
                      mien_clamp(2 - fabsf(sixths - 4), 0, 1)};
}

static void put_colour(guint8 *bytes, MienVec3 colour)
{
    bytes[0] = (guint8)(mien_clamp(colour.x, 0, 1) * 255 + 0.5f);
    bytes[1] = (guint8)(mien_clamp(colour.y, 0, 1) * 255 + 0.5f);
    bytes[2] = (guint8)(mien_clamp(colour.z, 0, 1) * 255 + 0.5f);
}

GBytes *mien_heat_tint(const MienWrap *wrap, float range_mm)
{
    gsize count = wrap->mesh.topology->vertex_count;
    guint8 *tint = g_new(guint8, 4 * count);
    for (gsize vertex = 0; vertex < count; vertex++) {
        put_colour(tint + 4 * vertex, mien_heat_colour(wrap->distances[vertex] / range_mm));
        tint[4 * vertex + 3] = (guint8)(255 * mien_smoothstep(0, 0.5f, wrap->seen[vertex]));
    }
    return g_bytes_new_take(tint, 4 * count);
}

GBytes *mien_mask_tint(const MienMask *mask)
{
    gsize count = mask->mesh.topology->vertex_count;
    guint8 *tint = g_new(guint8, 4 * count);
    for (gsize vertex = 0; vertex < count; vertex++) {
        MienVec3 colour = mien_series_colour(0);
        float total = 0;
        for (int layer = 0; layer < mask->layer_count; layer++) {
            float weight = mien_mask_layer(mask, layer)[vertex];
            total += weight;
            if (weight > 0)
                colour = mien_lerp(colour, mien_series_colour(layer), weight / total);
        }
        put_colour(tint + 4 * vertex, colour);
        tint[4 * vertex + 3] = (guint8)(255 * PAINT_OPACITY * mien_clamp(total, 0, 1));
    }
    return g_bytes_new_take(tint, 4 * count);
}

float mien_map_range(const MienMap *map)
{
    g_autoptr(GArray) magnitudes = g_array_new(FALSE, FALSE, sizeof(float));
    for (int tile = 0; tile < map->tile_count; tile++) {
        const MienImage *image = map->tiles[tile].image;
        if (image->content != MIEN_CONTENT_SIGNED && image->content != MIEN_CONTENT_FLOW)
            return 1;
        gsize count = mien_image_sample_count(image);
        for (gsize i = 0; i < count; i += (count / RANGE_SAMPLES) | 1) {
            float magnitude = fabsf(mien_image_get(image, i));
            if (magnitude > 0 && magnitude < UNKNOWN_FLOW)
                g_array_append_val(magnitudes, magnitude);
        }
    }
    return magnitudes->len > 0 ? mien_quantile((float *)magnitudes->data, (int)magnitudes->len, WITHIN_RANGE) : 1;
}

MienVec3 mien_pixel_colour(const MienImage *image, const float *channels, float range)
{
    if (image->content == MIEN_CONTENT_FLOW && image->channels >= 2) {
        if (!(hypotf(channels[0], channels[1]) < UNKNOWN_FLOW))
            return (MienVec3){0};
        MienVec3 hue = hue_colour(atan2f(channels[1], channels[0]) / (2 * (float)G_PI));
        return mien_lerp((MienVec3){1, 1, 1}, hue, mien_clamp(hypotf(channels[0], channels[1]) / range, 0, 1));
    }
    MienVec3 colour = {channels[0], channels[0], channels[0]};
    if (image->channels >= 3)
        colour = (MienVec3){channels[0], channels[1], channels[2]};
    if (image->content == MIEN_CONTENT_SIGNED)
        return mien_add_scaled((MienVec3){0.5f, 0.5f, 0.5f}, colour, 0.5f / range);
    return colour;
}

typedef struct {
    const MienImage *source;
    MienImage *result;
    float range;
    int factor;
} Shrinking;

static void shrink_rows(int begin, int end, gpointer data)
{
    const Shrinking *work = data;
    const MienImage *source = work->source;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < work->result->width; x++) {
            int left = x * work->factor, right = MIN(left + work->factor, source->width);
            int top = y * work->factor, bottom = MIN(top + work->factor, source->height);
            float mean[4] = {0}, share = 1.0f / ((right - left) * (bottom - top));
            for (int row = top; row < bottom; row++)
                for (int column = left; column < right; column++)
                    for (int channel = 0; channel < source->channels; channel++)
                        mean[channel] +=
                            share * mien_image_get(source, mien_image_index(source, column, row) + channel);
            put_colour((guint8 *)work->result->pixels + mien_image_index(work->result, x, y),
                       mien_pixel_colour(source, mean, work->range));
        }
}

MienImage *mien_image_for_display(const MienImage *image, float range, int most_size)
{
    int factor = (MAX(image->width, image->height) + most_size - 1) / most_size;
    if (factor == 1 && image->depth == MIEN_DEPTH_8 && image->channels == 3)
        return mien_value_ref(image);
    MienImage *result = mien_image_new((image->width + factor - 1) / factor, (image->height + factor - 1) / factor, 3,
                                       MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    mien_parallel_for(result->height, 16, shrink_rows, &(Shrinking){image, result, range, factor});
    return result;
}

MienMap *mien_map_for_display(const MienMap *map, int most_size)
{
    MienMap *result = mien_value_new(&mien_map_type);
    float range = mien_map_range(map);
    for (int tile = 0; tile < map->tile_count; tile++) {
        g_autoptr(MienImage) image = mien_image_for_display(map->tiles[tile].image, range, most_size);
        mien_map_add_tile(result, map->tiles[tile].udim, image);
    }
    return result;
}

static gpointer make_checker(gpointer unused)
{
    MienImage *image = mien_image_new(CHECKER_SIZE, CHECKER_SIZE, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < CHECKER_SIZE; y++)
        for (int x = 0; x < CHECKER_SIZE; x++) {
            int column = x * CHECKER_SQUARES / CHECKER_SIZE, row = y * CHECKER_SQUARES / CHECKER_SIZE;
            int block = column / 4 + 3 * (row / 4);
            MienVec3 colour = mien_lerp((MienVec3){1, 1, 1}, hue_colour(block / 8.0f), 0.3f);
            put_colour((guint8 *)image->pixels + mien_image_index(image, x, y),
                       mien_scale(colour, (column + row) % 2 ? 0.85f : 0.45f));
        }
    return image;
}

const MienImage *mien_checker_image(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, make_checker, NULL);
}
