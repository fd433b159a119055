#include "core/render/sheets.h"

#include "core/geometry/adjacency.h"
#include "core/geometry/texels.h"
#include "core/render/palette.h"

#define MASK_SHEET_SIZE 512

GStrv mien_basis_page_names(const MienBasis *basis)
{
    GPtrArray *names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    g_ptr_array_add(names, g_strdup(_("Base")));
    for (int k = 0; k < basis->component_count; k++)
        g_ptr_array_add(names, g_strdup_printf(_("PCA %d"), k + 1));
    g_ptr_array_add(names, g_strdup(_("Regions")));
    for (int item = 0; item < basis->item_count; item++)
        g_ptr_array_add(names, g_strdup(basis->item_names[item]));
    return (GStrv)g_ptr_array_free(names, FALSE);
}

static MienImage *component_image(const MienBasis *basis, int k)
{
    const MienImage *packed = basis->components[k / MIEN_BASIS_PACKING];
    MienImage *image = mien_image_new(packed->width, packed->height, 1, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    const guint8 *bytes = (const guint8 *)packed->pixels + k % MIEN_BASIS_PACKING;
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        ((float *)image->pixels)[i] = (float)(bytes[MIEN_BASIS_PACKING * i] - MIEN_BASIS_ZERO) / MIEN_BASIS_UNIT;
    return image;
}

/* A grey image gets the first weight; a colour one gets the layers' colours, mixed. */
static void put_weights(MienImage *image, int x, int y, const float *weights, int count)
{
    MienVec3 colour = {0};
    for (int layer = 0; layer < count; layer++)
        colour = mien_add_scaled(colour, mien_series_colour(layer), weights[layer]);
    const float samples[] = {image->channels == 1 ? weights[0] : colour.x, colour.y, colour.z};
    for (int channel = 0; channel < image->channels; channel++)
        mien_image_set(image, mien_image_index(image, x, y) + channel, samples[channel]);
}

static MienImage *regions_image(const MienBasis *basis)
{
    MienImage *image = mien_image_new(MASK_SHEET_SIZE, MASK_SHEET_SIZE, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            float masks[MIEN_BASIS_MOST_REGIONS];
            mien_basis_masks(basis, (x + 0.5f) / image->width, (y + 0.5f) / image->height, masks);
            put_weights(image, x, y, masks, basis->region_count);
        }
    return image;
}

MienMap *mien_basis_page(const MienBasis *basis, int page)
{
    int regions_page = basis->component_count + 1;
    if (page == 0)
        return mien_value_ref(basis->base);
    if (page > regions_page)
        return mien_basis_decode(basis, mien_basis_weights(basis, page - regions_page - 1));
    g_autoptr(MienImage) image = page == regions_page ? regions_image(basis) : component_image(basis, page - 1);
    return mien_map_new(basis->udim, image);
}

static MienImage *mask_tile(const MienMask *mask, const MienTexels *texels)
{
    MienImage *image = mien_image_new(texels->size, texels->size, mask->layer_count == 1 ? 1 : 3, MIEN_DEPTH_8,
                                      mask->layer_count == 1 ? MIEN_CONTENT_DATA : MIEN_CONTENT_COLOUR);
    g_autofree float *weights = g_new(float, mask->layer_count);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            MienSurfacePoint at;
            if (!mien_texels_point(texels, x, y, &at))
                continue;
            const int *vertices = mask->mesh.topology->triangles[at.triangle];
            for (int layer = 0; layer < mask->layer_count; layer++) {
                weights[layer] = 0;
                for (int corner = 0; corner < 3; corner++)
                    weights[layer] += at.weights[corner] * mien_mask_layer(mask, layer)[vertices[corner]];
            }
            put_weights(image, x, y, weights, mask->layer_count);
        }
    return image;
}

MienMap *mien_mask_sheet(const MienMask *mask)
{
    const MienTopology *topology = mask->mesh.topology;
    g_autoptr(MienParts) parts = mien_parts_new(topology, mask->mesh.points);
    g_autoptr(GArray) udims = mien_texels_udims(topology, parts->skin_triangles);
    MienMap *map = udims->len > 0 ? mien_value_new(&mien_map_type) : NULL;
    for (guint i = 0; i < udims->len; i++) {
        int udim = g_array_index(udims, int, i);
        g_autoptr(MienTexels) texels = mien_texels_new(topology, parts->skin_triangles, udim, MASK_SHEET_SIZE);
        g_autoptr(MienImage) image = mask_tile(mask, texels);
        mien_map_add_tile(map, udim, image);
    }
    return map;
}
