#include "core/io/basis-folder.h"

#include "core/io/json-file.h"

/* A reader of the first version knows only PNG files that all span the tile. */
#define PLAIN_VERSION 1
#define FULL_VERSION 2

typedef struct {
    const MienBasis *basis;
    const char *prefix;
    const char *host_prefix; /* of the files that hold its base already, or NULL */
    MienTextureFormat format;
    JsonObject *entry;
    const MienDestination *destination;
} Writing;

static gboolean write_texture(const Writing *writing, const char *name, const MienImage *image,
                              const MienTexture *texture, GError **error)
{
    return mien_destination_write(writing->destination, name,
                                  mien_texture_file_encode(image, texture, writing->format, error), error);
}

static gboolean write_base(const Writing *writing, GError **error)
{
    const MienBasis *basis = writing->basis;
    const char *prefix = writing->host_prefix ? writing->host_prefix : writing->prefix;
    const char *extension = mien_texture_extension(writing->format);
    for (int i = 0; i < basis->base->tile_count; i++) {
        MienTile tile = basis->base->tiles[i];
        g_autofree char *name = tile.udim > 0 ? g_strdup_printf("%sbase.%d%s", prefix, tile.udim, extension)
                                              : g_strdup_printf("%sbase%s", prefix, extension);
        if (tile.udim == basis->udim) {
            json_object_set_int_member(writing->entry, "udim", MAX(tile.udim, 1001));
            json_object_set_string_member(writing->entry, "base", name);
        } else {
            JsonObject *still = mien_element_add_object(mien_member_ensure_array(writing->entry, "still_tiles"));
            json_object_set_int_member(still, "udim", tile.udim);
            json_object_set_string_member(still, "file", name);
        }
        if (!writing->host_prefix &&
            !write_texture(writing, name, tile.image, basis->base_textures ? basis->base_textures[i] : NULL, error))
            return FALSE;
    }
    return TRUE;
}

/* Writes <kind>s.0 and so on, and lists them. `textures` may be NULL. */
static gboolean write_packed(const Writing *writing, const char *kind, int count, MienImage *const *images,
                             MienTexture *const *textures, GError **error)
{
    g_autofree char *count_member = g_strconcat(kind, "_count", NULL), *plural = g_strconcat(kind, "s", NULL);
    json_object_set_int_member(writing->entry, count_member, count);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++) {
        g_autofree char *name =
            g_strdup_printf("%s%s.%d%s", writing->prefix, plural, i, mien_texture_extension(writing->format));
        json_array_add_string_element(mien_member_ensure_array(writing->entry, plural), name);
        if (!write_texture(writing, name, images[i], textures ? textures[i] : NULL, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean write_files(const Writing *writing, GError **error)
{
    const MienBasis *basis = writing->basis;
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    MienTileArea face = mien_basis_face(basis);
    json_object_set_string_member(writing->entry, "encoding", base->content == MIEN_CONTENT_COLOUR ? "srgb" : "linear");
    json_object_set_int_member(writing->entry, "channels", base->channels);
    if (writing->format != MIEN_TEXTURE_PNG && basis->base_channel != 0)
        json_object_set_int_member(writing->entry, "base_channel", basis->base_channel);
    json_object_set_array_member(writing->entry, "face",
                                 mien_json_floats((float[]){face.left, face.top, face.width, face.height}, 4));
    return write_base(writing, error) &&
           write_packed(writing, "component", basis->component_count, basis->components, basis->component_textures,
                        error) &&
           write_packed(writing, "region", basis->region_count, basis->regions, NULL, error);
}

static void add_weights(const MienBasis *basis, JsonObject *entry)
{
    JsonObject *weights = mien_member_add_object(entry, "weights");
    int length = basis->component_count * MIEN_BASIS_CHANNELS;
    for (int item = 0; item < basis->item_count; item++)
        for (int region = 0; region < basis->region_count; region++)
            json_array_add_array_element(mien_member_ensure_array(weights, basis->item_names[item]),
                                         mien_json_floats(mien_basis_weights(basis, item) + region * length, length));
}

gboolean mien_bases_folder_write(const MienBasis *const bases[MIEN_SKIN_MAP_COUNT], MienTextureFormat format,
                                 const MienDestination *destination, GError **error)
{
    MienTileArea face = mien_basis_face(bases[MIEN_SKIN_DIFFUSE]);
    gboolean is_plain = format == MIEN_TEXTURE_PNG && face.width == 1 && face.height == 1;
    g_autoptr(JsonObject) manifest = json_object_new();
    json_object_set_string_member(manifest, "format", "mien-textures");
    json_object_set_int_member(manifest, "version", is_plain ? PLAIN_VERSION : FULL_VERSION);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        if (!bases[map])
            continue;
        g_autofree char *prefix = g_strconcat(mien_skin_map_name(map), ".", NULL);
        Writing writing = {bases[map], "", NULL, format, manifest, destination};
        if (map != MIEN_SKIN_DIFFUSE) {
            writing.prefix = prefix;
            writing.entry = mien_member_add_object(manifest, mien_skin_map_name(map));
        }
        if (map == MIEN_SKIN_OCCLUSION && format != MIEN_TEXTURE_PNG &&
            mien_basis_shares_base(bases[map], bases[MIEN_SKIN_NORMAL]))
            writing.host_prefix = "normal.";
        if (!write_files(&writing, error))
            return FALSE;
        add_weights(bases[map], writing.entry);
    }
    return mien_destination_write(destination, MIEN_BASIS_MANIFEST, mien_json_encode_object(manifest), error);
}

gboolean mien_basis_folder_write(const MienBasis *basis, const MienDestination *destination, GError **error)
{
    return mien_bases_folder_write((const MienBasis *[MIEN_SKIN_MAP_COUNT]){basis}, MIEN_TEXTURE_PNG, destination,
                                   error);
}
