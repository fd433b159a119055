#include "core/io/mesh/mesh-file.h"

#include "core/base/file.h"
#include "core/io/fbx/fbx.h"
#include "core/io/gltf/gltf.h"
#include "core/io/locators-json.h"
#include "core/io/locators/locator-file.h"
#include "core/io/mesh/mtl.h"
#include "core/io/mesh/obj.h"
#include "core/io/mesh/ply.h"
#include "core/io/mesh/stl.h"
#include "core/io/mesh/texture.h"
#include "core/io/side-file.h"
#include "core/io/usd/usd.h"

typedef struct {
    const char *extension;
    /* A format holds either one mesh or a scene. */
    MienScan *(*read_mesh)(const char *path, MienProgress *progress, GError **error);
    gboolean (*load_scene)(const char *path, MienScene *scene, GError **error);
    void (*side_files)(const char *path, GPtrArray *paths);
    gboolean (*write)(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);
    gboolean (*write_asset)(const MienAsset *asset, const MienDestination *destination, const char *name,
                            GError **error);
} Format;

static const Format formats[] = {
    {".obj", mien_obj_read, NULL, mien_mtl_side_files, mien_obj_write},
    {".ply", mien_ply_read, NULL, mien_ply_side_files, mien_ply_write},
    {".stl", mien_stl_read, NULL, NULL, mien_stl_write},
    {".glb", NULL, mien_gltf_load, mien_gltf_side_files, mien_gltf_write, mien_gltf_write_asset},
    {".gltf", NULL, mien_gltf_load, mien_gltf_side_files, mien_gltf_write, mien_gltf_write_asset},
    {".fbx", NULL, mien_fbx_load, mien_fbx_side_files, NULL, mien_fbx_write},
    {".usda", .write_asset = mien_usd_write},
};

static const Format *format_of_name(const char *path)
{
    for (const Format *format = formats; format < formats + G_N_ELEMENTS(formats); format++)
        if (mien_path_has_suffix(path, format->extension))
            return format;
    return NULL;
}

/* Among those that are read. */
static const Format *find_format(const char *path, GError **error)
{
    const Format *format = format_of_name(path);
    if (format && (format->read_mesh || format->load_scene))
        return format;
    mien_fail_at(error, path, 0, _("this is not a mesh file. Choose an OBJ, PLY, STL, glTF or FBX file."));
    return NULL;
}

gboolean mien_mesh_file_is(const char *path)
{
    return find_format(path, NULL) != NULL;
}

gboolean mien_mesh_file_holds_shapes(const char *path)
{
    const Format *format = find_format(path, NULL);
    return format && format->load_scene;
}

static gboolean complete_mesh(MienMesh *mesh, const char *path, MienProgress *progress, GError **error)
{
    if (mesh->topology->face_count == 0)
        return mien_fail_at(error, path, 0,
                            _("it has no faces: it is truncated, a point cloud or not a mesh. Export a surface."));
    return mien_locator_side_file_attach(mesh, path, progress, error);
}

static MienScene *load_scene(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(MienScene) scene = mien_scene_new();
    scene->progress = progress;
    return find_format(path, NULL)->load_scene(path, scene, error) && mien_progress_step(progress, 0.5, error)
               ? g_steal_pointer(&scene)
               : NULL;
}

/* Takes `scan`, which may be NULL. */
static MienScan *complete_scan(MienScan *scan, const char *path, MienProgress *progress, GError **error)
{
    if (scan && complete_mesh(&scan->mesh, path, progress, error) && mien_texture_attach_stand_in(scan, path, error))
        return scan;
    mien_value_unref(scan);
    return NULL;
}

static MienRig *rig_of_scene(MienScene *scene, const char *path, GError **error)
{
    g_autoptr(MienRig) rig = mien_scene_to_rig(scene, path, error);
    return rig && complete_mesh(&rig->neutral, path, scene->progress, error) ? g_steal_pointer(&rig) : NULL;
}

MienScan *mien_mesh_file_read_scan(const char *path, MienProgress *progress, GError **error)
{
    const Format *format = find_format(path, error);
    if (!format || format->read_mesh)
        return format ? complete_scan(format->read_mesh(path, progress, error), path, progress, error) : NULL;
    g_autoptr(MienScene) scene = load_scene(path, progress, error);
    return scene ? complete_scan(mien_scene_to_scan(scene, path, progress, error), path, progress, error) : NULL;
}

MienRig *mien_mesh_file_read_rig(const char *path, MienProgress *progress, GError **error)
{
    if (mien_mesh_file_holds_shapes(path)) {
        g_autoptr(MienScene) scene = load_scene(path, progress, error);
        return scene ? rig_of_scene(scene, path, error) : NULL;
    }
    g_autoptr(MienScan) scan = mien_mesh_file_read_scan(path, progress, error);
    MienRig *rig = scan ? mien_rig_new(&scan->mesh, 0, NULL) : NULL;
    if (rig)
        mien_rig_set_textures(rig, scan->textures, scan->texture_count);
    return rig;
}

gboolean mien_mesh_file_read_asset(const char *path, MienAsset *asset, MienProgress *progress, GError **error)
{
    if (!mien_mesh_file_holds_shapes(path))
        return (asset->mesh = (MienMesh *)mien_mesh_file_read_scan(path, progress, error)) != NULL;
    g_autoptr(MienScene) scene = load_scene(path, progress, error);
    if (!scene)
        return FALSE;
    MienRig *rig = NULL;
    if (mien_scene_is_rig(scene))
        asset->mesh = (MienMesh *)(rig = rig_of_scene(scene, path, error));
    else
        asset->mesh =
            (MienMesh *)complete_scan(mien_scene_to_scan(scene, path, progress, error), path, progress, error);
    return asset->mesh && mien_scene_to_colour(scene, &asset->colour, path, error) &&
           mien_scene_to_take(scene, rig, &asset->take, path, error);
}

GPtrArray *mien_mesh_file_side_files(const char *path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, mien_locator_side_file(path));
    g_ptr_array_add(paths, mien_texture_stand_in(path));
    const Format *format = find_format(path, NULL);
    if (format && format->side_files)
        format->side_files(path, paths);
    return paths;
}

gboolean mien_mesh_file_holds_takes(const char *name)
{
    const Format *format = format_of_name(name);
    return format && format->write_asset;
}

gboolean mien_mesh_file_write_asset(const MienAsset *asset, const MienDestination *destination, const char *name,
                                    GError **error)
{
    const Format *format = format_of_name(name);
    const MienMesh *mesh = asset->mesh;
    if (!format)
        return mien_fail(error, MIEN_ERROR_USAGE,
                         _("Cannot write a mesh as %s. Use .obj, .ply, .stl, .glb, .gltf, .fbx or .usda."), name);
    if (format->write_asset ? !format->write_asset(asset, destination, name, error)
                            : !format->write(mesh, destination, name, error))
        return FALSE;
    g_autofree char *stem = mien_path_stem(name), *locators = g_strconcat(stem, MIEN_LOCATORS_SUFFIX, NULL);
    return mesh->locators->count == 0 ||
           mien_destination_write(destination, locators, mien_locators_encode(mesh->locators), error);
}

gboolean mien_mesh_file_write(const MienMesh *mesh, const MienDestination *destination, const char *name,
                              GError **error)
{
    return mien_mesh_file_write_asset(&(MienAsset){(MienMesh *)mesh}, destination, name, error);
}
