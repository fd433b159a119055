#include "core/io/asset.h"

#include "core/base/file.h"
#include "core/io/image/image-file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/io/rig/joints-csv.h"
#include "core/io/side-file.h"
#include "core/io/take/take-file.h"
#include "core/io/text.h"

#define COLOUR_PREFIX "neutral.diffuse."
#define TAKE_FILE "weights.csv"
#define JOINTS_FILE "joints.csv"

void mien_asset_clear(MienAsset *asset)
{
    mien_value_unref(asset->mesh);
    mien_value_unref(asset->colour);
    mien_value_unref(asset->take);
    *asset = (MienAsset){0};
}

/* The tile of a file such as neutral.diffuse.1001.png, or 0. */
static int tile_of_file(const char *path)
{
    g_autofree char *stem = mien_path_stem(path);
    gint64 udim = 0;
    if (mien_image_file_is(path) && g_ascii_strncasecmp(stem, COLOUR_PREFIX, strlen(COLOUR_PREFIX)) == 0)
        g_ascii_string_to_signed(stem + strlen(COLOUR_PREFIX), 10, 1001, 1999, &udim, NULL);
    return (int)udim;
}

GPtrArray *mien_asset_folder_files(const char *neutral_path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = g_path_get_dirname(neutral_path);
    g_auto(GStrv) names = mien_rig_folder_is_neutral(neutral_path) ? mien_folder_list(folder, NULL) : NULL;
    for (int i = 0; names && names[i]; i++)
        if (tile_of_file(names[i]) > 0 || !g_ascii_strcasecmp(names[i], TAKE_FILE) ||
            !g_ascii_strcasecmp(names[i], JOINTS_FILE))
            g_ptr_array_add(paths, g_build_filename(folder, names[i], NULL));
    return paths;
}

static gboolean read_tile(const char *path, MienAsset *asset, GError **error)
{
    int udim = tile_of_file(path);
    if (asset->colour && asset->colour->tiles[asset->colour->tile_count - 1].udim >= udim)
        return mien_fail_at(error, path, 0, _("another file has the same name. Keep one of them."));
    g_autoptr(MienImage) image = mien_image_read(path, MIEN_CONTENT_COLOUR, error);
    if (image && asset->colour)
        mien_map_add_tile(asset->colour, udim, image);
    else if (image)
        asset->colour = mien_map_new(udim, image);
    return image != NULL;
}

static gboolean read_take(const char *folder, MienAsset *asset, GError **error)
{
    g_autofree char *weights = mien_folder_find(folder, TAKE_FILE), *joints = mien_folder_find(folder, JOINTS_FILE);
    return !weights || ((asset->take = mien_take_read(weights, error)) &&
                        (!joints || mien_joints_csv_read(joints, asset->take, error)));
}

gboolean mien_asset_read(const char *path, MienAsset *asset, MienProgress *progress, GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        return mien_mesh_file_read_asset(path, asset, progress, error);
    g_autoptr(GPtrArray) meshes = mien_rig_files(path, error);
    if (!meshes || !(asset->mesh = (MienMesh *)mien_rig_read(path, progress, error)))
        return FALSE;
    g_autoptr(GPtrArray) others = mien_asset_folder_files(meshes->pdata[0]);
    for (guint i = 0; i < others->len; i++)
        if (tile_of_file(others->pdata[i]) > 0 && !read_tile(others->pdata[i], asset, error))
            return FALSE;
    return read_take(path, asset, error);
}

static gboolean write_take(const MienTake *take, const MienDestination *destination, GError **error)
{
    return mien_destination_write(destination, TAKE_FILE, mien_take_encode(take, TAKE_FILE, error), error) &&
           (take->joint_count == 0 ||
            mien_destination_write(destination, JOINTS_FILE, mien_joints_csv_encode(take), error));
}

gboolean mien_asset_write_folder(const MienAsset *asset, const MienDestination *destination, GError **error)
{
    for (int i = 0; asset->colour && i < asset->colour->tile_count; i++) {
        MienTile tile = asset->colour->tiles[i];
        g_autofree char *name = g_strdup_printf(COLOUR_PREFIX "%d.png", MAX(tile.udim, 1001));
        if (!mien_destination_write(destination, name, mien_image_encode(tile.image, name, error), error))
            return FALSE;
    }
    return (!asset->take || write_take(asset->take, destination, error)) &&
           mien_rig_folder_write((MienRig *)asset->mesh, destination, error);
}
