#include "core/io/any-file.h"

#include "core/base/file.h"
#include "core/data/map.h"
#include "core/io/image/image-file.h"
#include "core/io/locators-json.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/io/take/poses-csv.h"
#include "core/io/take/take-file.h"

static gpointer read_mesh(const char *path, MienProgress *progress, GError **error)
{
    if (mien_mesh_file_holds_shapes(path)) {
        g_autoptr(MienRig) rig = mien_mesh_file_read_rig(path, progress, error);
        if (!rig || rig->shape_count > 0)
            return g_steal_pointer(&rig);
    }
    return mien_mesh_file_read_scan(path, progress, error);
}

gpointer mien_any_file_read(const char *path, MienProgress *progress, GError **error)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return mien_rig_read(path, progress, error);
    if (mien_mesh_file_is(path))
        return read_mesh(path, progress, error);
    if (mien_path_has_suffix(path, MIEN_POSES_FILE)) {
        g_auto(GStrv) scans = NULL;
        return mien_poses_read(path, &scans, error);
    }
    if (mien_take_file_is(path))
        return mien_take_read(path, error);
    if (mien_path_has_suffix(path, ".json"))
        return mien_locators_read(path, error);
    if (mien_image_file_is(path)) {
        g_autoptr(MienImage) image = mien_image_read(path, MIEN_CONTENT_COLOUR, error);
        return image ? mien_map_new(0, image) : NULL;
    }
    mien_fail_at(error, path, 0,
                 _("Mien reads no file of this kind. Choose a rig folder, a mesh (OBJ, PLY, glTF, FBX), a take (TRC, "
                   "CSV), an image (PNG, JPEG, TIFF, EXR, flo) or locators (JSON)."));
    return NULL;
}

static GBytes *encode(gconstpointer value, const char *name, GError **error)
{
    const MienMap *map = value;
    if (mien_value_is(value, &mien_take_type))
        return mien_take_encode(value, name, error);
    if (mien_value_is(value, &mien_map_type) && map->tile_count == 1)
        return mien_image_encode(map->tiles[0].image, name, error);
    if (mien_value_is(value, &mien_locators_type) && mien_path_has_suffix(name, ".json"))
        return mien_locators_encode(value);
    mien_fail(error, MIEN_ERROR_USAGE, _("Cannot write this (%s) as %s. Choose another format."),
              _(((const MienValue *)value)->type->label), name);
    return NULL;
}

gboolean mien_any_file_write(gconstpointer value, const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    gboolean is_folder = !strchr(name, '.') || g_str_has_suffix(path, "/") || g_file_test(path, G_FILE_TEST_IS_DIR);
    if (is_folder && mien_value_is(value, &mien_rig_type))
        return mien_rig_folder_write(value, &(MienDestination){path}, error);
    if (is_folder)
        return mien_fail(error, MIEN_ERROR_USAGE, _("Only a rig can be written as a folder. Give %s an extension."),
                         path);
    MienDestination destination = {folder};
    if (mien_value_is(value, &mien_mesh_type))
        return mien_mesh_file_write(value, &destination, name, error);
    return mien_destination_write(&destination, name, encode(value, name, error), error);
}
