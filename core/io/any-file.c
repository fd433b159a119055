#include "core/io/any-file.h"

#include "core/base/file.h"
#include "core/data/map.h"
#include "core/io/camera/camera-file.h"
#include "core/io/camera/colmap.h"
#include "core/io/image/image-file.h"
#include "core/io/locators/locator-file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/io/side-file.h"
#include "core/io/take/poses-csv.h"
#include "core/io/take/take-file.h"
#include "core/io/text.h"

static gpointer read_mesh(const char *path, MienProgress *progress, GError **error)
{
    g_auto(MienAsset) asset = {0};
    return mien_mesh_file_read_asset(path, &asset, progress, error) ? g_steal_pointer(&asset.mesh) : NULL;
}

/* Points that are given by their triangles need the mesh of the same name beside them. */
static MienLocators *read_locators(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(GError) fault = NULL;
    MienLocators *locators = mien_locator_file_read(path, NULL, &fault);
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    g_auto(GStrv) others = locators ? NULL : mien_folder_list(folder, NULL);
    for (char **other = others; other && *other; other++) {
        g_autofree char *mesh_path = g_build_filename(folder, *other, NULL);
        g_autoptr(MienMesh) mesh = mien_mesh_file_is(*other) && mien_locator_file_goes_with(name, *other)
                                       ? read_mesh(mesh_path, NULL, NULL)
                                       : NULL;
        if (mesh)
            return mien_locator_file_read(path, mesh, error);
    }
    if (locators)
        mien_text_warn_of_garbled(progress, path, locators->names, locators->count);
    else
        mien_fail_with(error, fault);
    return locators;
}

gpointer mien_any_file_read(const char *path, MienProgress *progress, GError **error)
{
    g_autofree char *lenses = mien_folder_find(path, MIEN_COLMAP_LENSES);
    if (lenses || mien_camera_file_is(path))
        return mien_cameras_read(path, error);
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return mien_rig_read(path, progress, error);
    if (mien_mesh_file_is(path))
        return read_mesh(path, progress, error);
    if (mien_path_has_suffix(path, MIEN_POSES_FILE)) {
        g_auto(GStrv) scans = NULL;
        return mien_poses_read(path, &scans, error);
    }
    if (mien_marker_file_is(path) || (mien_take_file_is(path) && mien_take_file_has_times(path)))
        return mien_take_import(path, progress, error);
    if (mien_locator_file_is(path))
        return read_locators(path, progress, error);
    if (mien_image_file_is(path)) {
        g_autoptr(MienImage) image = mien_image_read(path, MIEN_CONTENT_COLOUR, error);
        return image ? mien_map_new(0, image) : NULL;
    }
    mien_fail_at(
        error, path, 0,
        _("Mien reads no file of this kind. Choose a rig folder, a mesh (OBJ, PLY, STL, glTF, FBX), a take (C3D, "
          "TRC, BVH, CSV), an image (PNG, JPEG, TIFF, EXR, flo), cameras (OpenCV, COLMAP) or locators (JSON, pp, fcsv, "
          "CSV, text)."));
    return NULL;
}

static GBytes *encode(gconstpointer value, const char *name, GError **error)
{
    const MienMap *map = value;
    if (mien_value_is(value, &mien_take_type))
        return mien_take_encode(value, name, error);
    if (mien_value_is(value, &mien_map_type) && map->tile_count == 1)
        return mien_image_encode(map->tiles[0].image, name, error);
    if (mien_value_is(value, &mien_locators_type))
        return mien_locator_file_encode(value, NULL, name, error);
    mien_fail(error, MIEN_ERROR_USAGE, _("Cannot write this (%s) as %s. Choose another format."),
              _(((const MienValue *)value)->type->label), name);
    return NULL;
}

static gboolean names_folder(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    return !strchr(name, '.') || g_str_has_suffix(path, "/") || g_file_test(path, G_FILE_TEST_IS_DIR);
}

static gboolean fail_as_folder(const char *path, GError **error)
{
    return mien_fail(error, MIEN_ERROR_USAGE, _("Only a rig can be written as a folder. Give %s an extension."), path);
}

gboolean mien_any_file_write(gconstpointer value, const char *path, GError **error)
{
    if (mien_value_is(value, &mien_mesh_type))
        return mien_any_file_write_asset(&(MienAsset){(MienMesh *)value}, path, NULL, error);
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    return names_folder(path)
               ? fail_as_folder(path, error)
               : mien_destination_write(&(MienDestination){folder}, name, encode(value, name, error), error);
}

gboolean mien_any_file_write_asset(const MienAsset *asset, const char *path, MienProgress *progress, GError **error)
{
    gboolean is_rig = mien_value_is(asset->mesh, &mien_rig_type);
    if (names_folder(path))
        return is_rig ? mien_asset_write_folder(asset, &(MienDestination){path}, error) : fail_as_folder(path, error);
    if (asset->take && mien_take_file_is(path))
        return mien_any_file_write(asset->take, path, error);
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    if (mien_locator_file_is(name) && asset->mesh->locators->count > 0)
        return mien_destination_write(&(MienDestination){folder}, name,
                                      mien_locator_file_encode(asset->mesh->locators, asset->mesh, name, error), error);
    if (!mien_mesh_file_write_asset(asset, &(MienDestination){folder}, name, error))
        return FALSE;
    if ((is_rig || asset->take) && !mien_mesh_file_holds_takes(name))
        mien_progress_warn(progress, _("Only the mesh at rest was written. Shapes, joints and animation need a folder, "
                                       "or a .glb, .fbx or .usda file."));
    return TRUE;
}
