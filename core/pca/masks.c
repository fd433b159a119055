#include "core/pca/masks.h"

#include "core/geometry/adjacency.h"
#include "core/geometry/texels.h"
#include "core/image/fill.h"
#include "core/image/filter.h"

/* Paint is gathered in a picture of the tile of this size. */
#define PAINT_SIZE 256

/* Of the face rectangle's side. With the blend between the masks' texels, a border fades over about 8 mm of a face that
 * fills it, which hides the step between two regions that show different expressions. */
#define BORDER_BLUR (1 / 80.0f)

/* Fainter reaches of a region are cut off: each would slow the solve wherever it came. */
#define FAINTEST 0.02f

/* Blurs a float image for each region, and stores `area` of them as bytes that sum to 255. */
static void store_masks(MienBasis *basis, int size, const GPtrArray *layers, MienTileArea area)
{
    int count = basis->region_count = (int)layers->len, across = ((MienImage *)layers->pdata[0])->width;
    g_autoptr(GPtrArray) soft = g_ptr_array_new_with_free_func((GDestroyNotify)mien_image_release);
    for (int region = 0; region < count; region++)
        g_ptr_array_add(soft, mien_image_blur(layers->pdata[region], BORDER_BLUR * area.width * across));
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++)
        basis->regions[i] = mien_image_new(size, size, MIEN_BASIS_PACKING, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int pixel = 0; pixel < size * size; pixel++) {
        int row = pixel / size;
        float x = (area.left + area.width * (pixel % size + 0.5f) / size) * across - 0.5f;
        float y = (area.top + area.height * (row + 0.5f) / size) * across - 0.5f;
        float running[MIEN_BASIS_MOST_REGIONS + 1] = {0}, channels[2];
        for (int region = 0; region < count; region++) {
            mien_image_sample(soft->pdata[region], x, y, channels);
            running[region + 1] = running[region] + fmaxf(channels[0] - FAINTEST, 1e-6f);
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

static GPtrArray *new_layers(int count, int size, int channels)
{
    GPtrArray *layers = g_ptr_array_new_with_free_func((GDestroyNotify)mien_image_release);
    for (int i = 0; i < count; i++)
        g_ptr_array_add(layers, mien_image_new(size, size, channels, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA));
    return layers;
}

static float *layer_pixels(const GPtrArray *layers, int layer)
{
    return ((MienImage *)layers->pdata[layer])->pixels;
}

void mien_pca_soften_regions(MienBasis *basis, int size, int region_count, const guint8 *labels, int across)
{
    g_autoptr(GPtrArray) layers = new_layers(region_count, across, 1);
    for (int cell = 0; cell < across * across; cell++)
        layer_pixels(layers, labels[cell])[cell] = 1;
    store_masks(basis, size, layers, (MienTileArea){0, 0, 1, 1});
}

gboolean mien_pca_paint_regions(MienBasis *basis, int size, const MienMask *painted, GError **error)
{
    const MienTopology *topology = painted->mesh.topology;
    if (painted->layer_count > MIEN_BASIS_MOST_REGIONS || !topology->corner_uvs)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("Regions must be painted on a mesh with UVs, in no more than %d layers. Paint them again."),
                         MIEN_BASIS_MOST_REGIONS);
    g_autoptr(MienParts) parts = mien_parts_new(topology, painted->mesh.points);
    g_autoptr(MienTexels) texels = mien_texels_new(topology, parts->skin_triangles, basis->udim, PAINT_SIZE);
    /* Each pixel is a weight, and whether it is known. */
    g_autoptr(GPtrArray) layers = new_layers(MIN(painted->layer_count + 1, MIEN_BASIS_MOST_REGIONS), PAINT_SIZE, 2);
    for (int pixel = 0; pixel < PAINT_SIZE * PAINT_SIZE; pixel++) {
        MienSurfacePoint at;
        if (!mien_texels_point(texels, pixel % PAINT_SIZE, pixel / PAINT_SIZE, &at))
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
        mien_image_fill(layers->pdata[layer], PAINT_SIZE);
    store_masks(basis, size, layers, mien_basis_face(basis));
    return TRUE;
}
