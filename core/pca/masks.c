#include "core/pca/masks.h"

#include "core/geometry/adjacency.h"
#include "core/geometry/texels.h"
#include "core/image/fill.h"
#include "core/image/filter.h"

/* Masks are smooth, so a small picture holds them. */
#define MASK_SIZE 128

/* In pixels of that picture. A border then fades over about 8 mm of a face that fills the tile, which hides the step
 * between two regions that show different expressions. */
#define BORDER_BLUR 1.5f

#define CLUSTER_ROUNDS 25

/* Blurs a float image for each region, and stores them as bytes that sum to 255. */
static void store_masks(MienBasis *basis, const GPtrArray *layers)
{
    int count = basis->region_count = (int)layers->len;
    g_autoptr(GPtrArray) soft = g_ptr_array_new_with_free_func((GDestroyNotify)mien_image_release);
    for (int region = 0; region < count; region++)
        g_ptr_array_add(soft, mien_image_blur(layers->pdata[region], BORDER_BLUR));
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++)
        basis->regions[i] = mien_image_new(MASK_SIZE, MASK_SIZE, MIEN_BASIS_PACKING, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int pixel = 0; pixel < MASK_SIZE * MASK_SIZE; pixel++) {
        float running[MIEN_BASIS_MOST_REGIONS + 1] = {0};
        for (int region = 0; region < count; region++) {
            const MienImage *layer = soft->pdata[region];
            running[region + 1] = running[region] + fmaxf(mien_image_get(layer, (gsize)pixel * layer->channels), 1e-6f);
        }
        /* Rounding the running sum keeps the total exact. */
        for (int region = 0; region < count; region++) {
            guint8 *bytes = basis->regions[region / MIEN_BASIS_PACKING]->pixels;
            bytes[pixel * MIEN_BASIS_PACKING + region % MIEN_BASIS_PACKING] =
                (guint8)(lrintf(255 * running[region + 1] / running[count]) -
                         lrintf(255 * running[region] / running[count]));
        }
    }
}

static GPtrArray *new_layers(int count, int channels)
{
    GPtrArray *layers = g_ptr_array_new_with_free_func((GDestroyNotify)mien_image_release);
    for (int i = 0; i < count; i++)
        g_ptr_array_add(layers, mien_image_new(MASK_SIZE, MASK_SIZE, channels, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA));
    return layers;
}

static float *layer_pixels(const GPtrArray *layers, int layer)
{
    return ((MienImage *)layers->pdata[layer])->pixels;
}

static int nearest_centre(const MienVec2 *centres, int count, MienVec2 place, float *squared_distance)
{
    int nearest = 0;
    *squared_distance = INFINITY;
    for (int i = 0; i < count; i++) {
        float x = place.x - centres[i].x, y = place.y - centres[i].y;
        if (x * x + y * y < *squared_distance) {
            *squared_distance = x * x + y * y;
            nearest = i;
        }
    }
    return nearest;
}

static MienVec2 pixel_place(int pixel)
{
    int row = pixel / MASK_SIZE;
    return (MienVec2){(pixel % MASK_SIZE + 0.5f) / MASK_SIZE, (row + 0.5f) / MASK_SIZE};
}

/* One round of k-means over a picture of masses. */
static void move_centres(MienVec2 *centres, int count, const float *masses)
{
    double sums[MIEN_BASIS_MOST_REGIONS][3] = {{0}};
    for (int pixel = 0; pixel < MASK_SIZE * MASK_SIZE; pixel++) {
        float distance;
        MienVec2 place = pixel_place(pixel);
        double *sum = sums[nearest_centre(centres, count, place, &distance)];
        sum[0] += masses[pixel] * place.x;
        sum[1] += masses[pixel] * place.y;
        sum[2] += masses[pixel];
    }
    for (int i = 0; i < count; i++)
        if (sums[i][2] > 0)
            centres[i] = (MienVec2){(float)(sums[i][0] / sums[i][2]), (float)(sums[i][1] / sums[i][2])};
}

void mien_pca_find_regions(MienBasis *basis, int region_count, const MienVec2 *places, const float *changes, int count)
{
    g_autofree float *masses = g_new0(float, (MASK_SIZE * MASK_SIZE));
    for (int i = 0; i < count; i++)
        masses[(int)(places[i].y * MASK_SIZE) * MASK_SIZE + (int)(places[i].x * MASK_SIZE)] += changes[i];
    /* The centres start on a ring, so that the result depends on no chance. */
    MienVec2 centres[MIEN_BASIS_MOST_REGIONS] = {{0.5f, 0.5f}};
    move_centres(centres, 1, masses);
    for (int i = region_count - 1; i >= 0; i--) {
        float angle = (i + 0.5f) * 2 * (float)G_PI / region_count;
        centres[i] = (MienVec2){centres[0].x + sinf(angle) / MASK_SIZE, centres[0].y + cosf(angle) / MASK_SIZE};
    }
    for (int round = 0; round < CLUSTER_ROUNDS; round++)
        move_centres(centres, region_count, masses);

    g_autoptr(GPtrArray) layers = new_layers(region_count, 1);
    for (int pixel = 0; pixel < MASK_SIZE * MASK_SIZE; pixel++) {
        float distance;
        layer_pixels(layers, nearest_centre(centres, region_count, pixel_place(pixel), &distance))[pixel] = 1;
    }
    store_masks(basis, layers);
}

gboolean mien_pca_paint_regions(MienBasis *basis, const MienMask *painted, GError **error)
{
    const MienTopology *topology = painted->mesh.topology;
    if (painted->layer_count > MIEN_BASIS_MOST_REGIONS || !topology->corner_uvs)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("Regions must be painted on a mesh with UVs, in no more than %d layers. Paint them again."),
                         MIEN_BASIS_MOST_REGIONS);
    g_autoptr(MienParts) parts = mien_parts_new(topology, painted->mesh.points);
    g_autoptr(MienTexels) texels = mien_texels_new(topology, parts->skin_triangles, basis->udim, MASK_SIZE);
    /* Each pixel is a weight, and whether it is known. */
    g_autoptr(GPtrArray) layers = new_layers(MIN(painted->layer_count + 1, MIEN_BASIS_MOST_REGIONS), 2);
    for (int pixel = 0; pixel < MASK_SIZE * MASK_SIZE; pixel++) {
        MienSurfacePoint at;
        if (!mien_texels_point(texels, pixel % MASK_SIZE, pixel / MASK_SIZE, &at))
            continue;
        float rest = 1;
        for (int layer = 0; layer < (int)layers->len; layer++) {
            float weight = layer < painted->layer_count ? 0 : rest;
            for (int i = 0; layer < painted->layer_count && i < 3; i++)
                weight += at.weights[i] * mien_mask_layer(painted, layer)[topology->triangles[at.triangle][i]];
            rest -= weight;
            layer_pixels(layers, layer)[2 * pixel] = weight;
            layer_pixels(layers, layer)[2 * pixel + 1] = 1;
        }
    }
    for (guint layer = 0; layer < layers->len; layer++)
        mien_image_fill(layers->pdata[layer], MASK_SIZE);
    store_masks(basis, layers);
    return TRUE;
}
