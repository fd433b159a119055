#include "core/align/features.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/image/filter.h"
#include "core/maps/scan-colour.h"

/* The skin is on the scan, give or take wrinkles and the flatness of its own triangles. */
#define PROJECTION_REACH_MM 1.5f
#define LEAST_LOCK 0.3f
/* The band lies between two Gaussian blurs, and its contrast is measured over a third; all in texels. */
#define FINE_SIGMA 0.7f
#define COARSE_SIGMA 2.0f
#define CONTRAST_SIGMA 2.5f
/* Keeps the logarithm of a black texel finite. */
#define BLACK_LEVEL 0.05f

enum { WEIGHT = MIEN_FEATURE_COUNT, CHANNELS, ROWS_IN_A_RANGE = 16 };

/* Fainter contrast than this is rounding: in 1 / mm, and as logarithms. */
static const float contrast_floors[MIEN_FEATURE_COUNT] = {0.001f, 0.002f, 0.002f};

typedef struct {
    const MienAtlas *atlas;
    const MienFit *fit;
    const MienScanColour *colour;
    const float *curvatures; /* of the scan's vertices */
    MienImage *image;        /* the features, times a weight in the last channel */
} Projection;

/* How fast the normal turns along a vertex's edges, in 1 / mm. */
static float *measure_curvatures(const MienTarget *target)
{
    const MienTopology *topology = target->scan->topology;
    float *turns = g_new0(float, topology->vertex_count);
    g_autofree float *lengths = g_new0(float, topology->vertex_count);
    for (int t = 0; t < topology->triangle_count; t++) {
        for (int k = 0; k < 3; k++) {
            int a = topology->triangles[t][k], b = topology->triangles[t][(k + 1) % 3];
            MienVec3 edge = mien_subtract(target->scan->points[b], target->scan->points[a]);
            float turn = mien_dot(mien_subtract(target->normals[b], target->normals[a]), edge);
            turns[a] += turn;
            turns[b] += turn;
            lengths[a] += mien_dot(edge, edge);
            lengths[b] += mien_dot(edge, edge);
        }
    }
    for (int v = 0; v < topology->vertex_count; v++)
        turns[v] = lengths[v] > 0 ? turns[v] / lengths[v] * target->outward * (float)target->to_scan.scale : 0;
    return turns;
}

static void project_texel(const Projection *projection, MienSurfacePoint at, float *channels)
{
    const MienFit *fit = projection->fit;
    const MienTopology *skin = fit->skin->topology;
    float locked = 0;
    for (int k = 0; k < 3; k++)
        locked += at.weights[k] * fit->locks[skin->triangles[at.triangle][k]].weight;
    MienHit hit;
    if (locked < LEAST_LOCK ||
        !mien_target_project(fit->target, mien_topology_blend(skin, fit->points, at),
                             mien_normalise(mien_topology_blend(skin, fit->normals, at)), PROJECTION_REACH_MM, &hit))
        return;
    for (int k = 0; k < 3; k++)
        channels[MIEN_FEATURE_CURVATURE] +=
            hit.at.weights[k] * projection->curvatures[fit->target->scan->topology->triangles[hit.at.triangle][k]];
    MienVec3 colour = mien_scan_colour_at(projection->colour, hit.at);
    channels[MIEN_FEATURE_LIGHTNESS] = logf(BLACK_LEVEL + 0.3f * colour.x + 0.59f * colour.y + 0.11f * colour.z);
    channels[MIEN_FEATURE_REDNESS] = (colour.x - colour.y) / (BLACK_LEVEL + colour.x + colour.y) * 2;
    channels[WEIGHT] = 1;
}

static void project_rows(int begin, int end, gpointer data)
{
    const Projection *projection = data;
    for (int y = begin; y < end; y++) {
        for (int x = 0; x < projection->atlas->size; x++) {
            MienSurfacePoint at;
            if (mien_texels_point(projection->atlas->texels, x, y, &at))
                project_texel(projection, at,
                              (float *)projection->image->pixels + mien_image_index(projection->image, x, y));
        }
    }
}

static guint8 *find_valid_cells(const MienImage *weighted)
{
    int cells = weighted->width / MIEN_ATLAS_CELL;
    guint8 *valid = g_new0(guint8, (gsize)cells * cells);
    /* The outermost cells stay invalid, so that a valid one always has neighbours. */
    for (int y = 1; y < cells - 1; y++) {
        for (int x = 1; x < cells - 1; x++) {
            float total = 0;
            for (int i = 0; i < MIEN_ATLAS_CELL * MIEN_ATLAS_CELL; i++)
                total += ((const float *)weighted
                              ->pixels)[WEIGHT + mien_image_index(weighted, x * MIEN_ATLAS_CELL + i % MIEN_ATLAS_CELL,
                                                                  y * MIEN_ATLAS_CELL + i / MIEN_ATLAS_CELL)];
            valid[y * cells + x] = total > 0.9f * MIEN_ATLAS_CELL * MIEN_ATLAS_CELL;
        }
    }
    return valid;
}

/* `fine` becomes the band, and `coarse` its square, both 0 where the scan shows nothing. */
static void subtract_blurs(const float *weighted, float *fine, float *coarse, gsize count)
{
    for (gsize i = 0; i < count * CHANNELS; i += CHANNELS) {
        gboolean shown = weighted[i + WEIGHT] > 0;
        float fine_share = shown ? 1 / fine[i + WEIGHT] : 0, coarse_share = shown ? 1 / coarse[i + WEIGHT] : 0;
        for (int c = 0; c < CHANNELS; c++) {
            fine[i + c] = fine[i + c] * fine_share - coarse[i + c] * coarse_share;
            coarse[i + c] = fine[i + c] * fine[i + c];
        }
        coarse[i + WEIGHT] = (float)shown;
    }
}

static MienFeatureLevel band_pass(const MienImage *weighted)
{
    gsize count = (gsize)weighted->width * weighted->height;
    g_autoptr(MienImage) band = mien_image_blur(weighted, FINE_SIGMA);
    g_autoptr(MienImage) squares = mien_image_blur(weighted, COARSE_SIGMA);
    subtract_blurs(weighted->pixels, band->pixels, squares->pixels, count);
    g_autoptr(MienImage) contrast = mien_image_blur(squares, CONTRAST_SIGMA);
    MienFeatureLevel level = {weighted->width, .valid = find_valid_cells(weighted)};
    const float *values = band->pixels, *energies = contrast->pixels;
    for (int c = 0; c < MIEN_FEATURE_COUNT; c++) {
        level.planes[c] = g_new0(gint8, count);
        for (gsize i = 0; i < count; i++) {
            if (values[i * CHANNELS + c] == 0)
                continue;
            float variance = energies[i * CHANNELS + c] / energies[i * CHANNELS + WEIGHT];
            float value = values[i * CHANNELS + c] / sqrtf(variance + contrast_floors[c] * contrast_floors[c]);
            level.planes[c][i] = (gint8)lrintf(mien_clamp(value * MIEN_FEATURE_UNIT, -G_MAXINT8, G_MAXINT8));
        }
    }
    return level;
}

MienFeatures *mien_features_new(const MienAtlas *atlas, const MienFit *fit, const MienScan *scan, GError **error)
{
    g_autoptr(MienScanColour) colour = mien_scan_colour_new(scan, error);
    if (!colour)
        return NULL;
    mien_scan_colour_prefilter(colour, atlas->texel_mm * (float)fit->target->to_scan.scale);
    g_autofree float *curvatures = measure_curvatures(fit->target);
    g_autoptr(MienImage) image =
        mien_image_new(atlas->size, atlas->size, CHANNELS, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    mien_parallel_for(atlas->size, ROWS_IN_A_RANGE, project_rows, &(Projection){atlas, fit, colour, curvatures, image});

    MienFeatures *features = g_new(MienFeatures, 1);
    features->coloured = mien_scan_has_colour(scan);
    for (int l = 0; l < MIEN_ATLAS_LEVELS; l++) {
        if (l > 0) {
            g_autoptr(MienImage) finer = image;
            image = mien_image_halve(finer);
        }
        features->levels[l] = band_pass(image);
    }
    return features;
}

void mien_feature_level_clear(MienFeatureLevel *level)
{
    for (int c = 0; c < MIEN_FEATURE_COUNT; c++)
        g_free(level->planes[c]);
    g_free(level->valid);
}

void mien_features_free(MienFeatures *features)
{
    if (!features)
        return;
    for (int l = 0; l < MIEN_ATLAS_LEVELS; l++)
        mien_feature_level_clear(&features->levels[l]);
    g_free(features);
}

/* Bilinear, in 256ths. */
static void shift_cell(const gint8 *from, gint8 *to, int size, int right, int down)
{
    for (int y = 0; y < MIEN_ATLAS_CELL; y++, from += size, to += size) {
        for (int x = 0; x < MIEN_ATLAS_CELL; x++) {
            int above = from[x] * (256 - right) + from[x + 1] * right;
            int below = from[x + size] * (256 - right) + from[x + size + 1] * right;
            to[x] = (gint8)((above * (256 - down) + below * down + (1 << 15)) >> 16);
        }
    }
}

MienFeatureLevel mien_feature_level_shift(const MienFeatureLevel *level, const MienVec2 *offsets)
{
    int size = level->size, cells = size / MIEN_ATLAS_CELL;
    MienFeatureLevel shifted = {size, .valid = g_new0(guint8, (gsize)cells * cells)};
    for (int c = 0; c < MIEN_FEATURE_COUNT; c++)
        shifted.planes[c] = g_new0(gint8, (gsize)size * size);
    for (int row = 1; row < cells - 1; row++) {
        for (int column = 1; column < cells - 1; column++) {
            float x = (float)(column * MIEN_ATLAS_CELL) + offsets[row * cells + column].x;
            float y = (float)(row * MIEN_ATLAS_CELL) + offsets[row * cells + column].y;
            if (!(x >= 0 && y >= 0 && MAX(x, y) < (float)(size - MIEN_ATLAS_CELL - 1)))
                continue;
            int left = (int)x, top = (int)y, middle = MIEN_ATLAS_CELL / 2;
            if (!level->valid[(top + middle) / MIEN_ATLAS_CELL * cells + (left + middle) / MIEN_ATLAS_CELL])
                continue;
            shifted.valid[row * cells + column] = TRUE;
            for (int c = 0; c < MIEN_FEATURE_COUNT; c++)
                shift_cell(level->planes[c] + top * size + left,
                           shifted.planes[c] + (row * size + column) * MIEN_ATLAS_CELL, size,
                           (int)((x - (float)left) * 256), (int)((y - (float)top) * 256));
        }
    }
    return shifted;
}
