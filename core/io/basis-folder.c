#include "core/io/basis-folder.h"

#include "core/io/image/png.h"
#include "core/io/json-file.h"

#define MANIFEST_VERSION 1

static gboolean write_base(const MienBasis *basis, JsonObject *manifest, const MienDestination *destination,
                           GError **error)
{
    for (int i = 0; i < basis->base->tile_count; i++) {
        MienTile tile = basis->base->tiles[i];
        g_autofree char *name = tile.udim > 0 ? g_strdup_printf("base.%d.png", tile.udim) : g_strdup("base.png");
        if (tile.udim == basis->udim) {
            json_object_set_int_member(manifest, "udim", MAX(tile.udim, 1001));
            json_object_set_string_member(manifest, "base", name);
        } else {
            JsonObject *still = mien_element_add_object(mien_member_ensure_array(manifest, "still_tiles"));
            json_object_set_int_member(still, "udim", tile.udim);
            json_object_set_string_member(still, "file", name);
        }
        if (!mien_destination_write(destination, name, mien_png_encode(tile.image, error), error))
            return FALSE;
    }
    return TRUE;
}

/* Writes <kind>s.0.png and so on, and lists them. */
static gboolean write_packed(MienImage *const *images, int count, const char *kind, JsonObject *manifest,
                             const MienDestination *destination, GError **error)
{
    g_autofree char *count_member = g_strconcat(kind, "_count", NULL), *plural = g_strconcat(kind, "s", NULL);
    json_object_set_int_member(manifest, count_member, count);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++) {
        g_autofree char *name = g_strdup_printf("%s.%d.png", plural, i);
        json_array_add_string_element(mien_member_ensure_array(manifest, plural), name);
        if (!mien_destination_write(destination, name, mien_png_encode(images[i], error), error))
            return FALSE;
    }
    return TRUE;
}

gboolean mien_basis_folder_write(const MienBasis *basis, const MienDestination *destination, GError **error)
{
    g_autoptr(JsonObject) manifest = json_object_new();
    json_object_set_string_member(manifest, "format", "mien-textures");
    json_object_set_int_member(manifest, "version", MANIFEST_VERSION);
    json_object_set_string_member(manifest, "encoding",
                                  basis->base->tiles[0].image->content == MIEN_CONTENT_COLOUR ? "srgb" : "linear");
    if (!write_base(basis, manifest, destination, error) ||
        !write_packed(basis->components, basis->component_count, "component", manifest, destination, error) ||
        !write_packed(basis->regions, basis->region_count, "region", manifest, destination, error))
        return FALSE;
    JsonObject *weights = mien_member_add_object(manifest, "weights");
    int length = basis->component_count * MIEN_BASIS_CHANNELS;
    for (int item = 0; item < basis->item_count; item++)
        for (int region = 0; region < basis->region_count; region++)
            json_array_add_array_element(mien_member_ensure_array(weights, basis->item_names[item]),
                                         mien_json_floats(mien_basis_weights(basis, item) + region * length, length));
    return mien_destination_write(destination, MIEN_BASIS_MANIFEST, mien_json_encode_object(manifest), error);
}
