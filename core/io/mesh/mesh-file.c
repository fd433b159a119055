#include "core/io/mesh/mesh-file.h"

#include "core/base/file.h"
#include "core/io/fbx/fbx.h"
#include "core/io/gltf/gltf.h"
#include "core/io/locators-json.h"
#include "core/io/mesh/mtl.h"
#include "core/io/mesh/obj.h"
#include "core/io/mesh/ply.h"
#include "core/io/mesh/stl.h"
#include "core/io/mesh/texture.h"
#include "core/io/side-file.h"

typedef struct {
    const char *extension;
    /* A format holds either one mesh or a scene. */
    MienScan *(*read_mesh)(const char *path, MienProgress *progress, GError **error);
    gboolean (*load_scene)(const char *path, MienScene *scene, GError **error);
    void (*side_files)(const char *path, GPtrArray *paths);
    /* NULL for a format that is only read. */
    gboolean (*write)(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);
} Format;

static const Format formats[] = {
    {".obj", mien_obj_read, NULL, mien_mtl_side_files, mien_obj_write},
    {".ply", mien_ply_read, NULL, mien_ply_side_files, mien_ply_write},
    {".stl", mien_stl_read, NULL, NULL, mien_stl_write},
    {".glb", NULL, mien_gltf_load, mien_gltf_side_files, mien_gltf_write},
    {".gltf", NULL, mien_gltf_load, mien_gltf_side_files},
    {".fbx", NULL, mien_fbx_load, mien_fbx_side_files},
};

static const Format *find_format(const char *path, GError **error)
{
    for (const Format *format = formats; format < formats + G_N_ELEMENTS(formats); format++)
        if (mien_path_has_suffix(path, format->extension))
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

static gboolean complete_mesh(MienMesh *mesh, const char *path, GError **error)
{
    if (mesh->topology->face_count == 0)
        return mien_fail_at(error, path, 0,
                            _("it has no faces: it is truncated, a point cloud or not a mesh. Export a surface."));
    g_autofree char *locators_path = mien_side_file_by_suffix(path, MIEN_LOCATORS_SUFFIX);
    g_autoptr(MienLocators) locators = locators_path ? mien_locators_read(locators_path, error) : NULL;
    if (locators)
        mien_mesh_set_locators(mesh, locators);
    return locators || !locators_path;
}

static MienScan *read_scan(const Format *format, const char *path, MienProgress *progress, GError **error)
{
    if (format->read_mesh)
        return format->read_mesh(path, progress, error);
    g_autoptr(MienScene) scene = mien_scene_new();
    return format->load_scene(path, scene, error) ? mien_scene_to_scan(scene, path, progress, error) : NULL;
}

MienScan *mien_mesh_file_read_scan(const char *path, MienProgress *progress, GError **error)
{
    const Format *format = find_format(path, error);
    g_autoptr(MienScan) scan = format ? read_scan(format, path, progress, error) : NULL;
    if (!scan || !complete_mesh(&scan->mesh, path, error) || !mien_texture_attach_stand_in(scan, path, error))
        return NULL;
    return g_steal_pointer(&scan);
}

MienRig *mien_mesh_file_read_rig(const char *path, MienProgress *progress, GError **error)
{
    if (!mien_mesh_file_holds_shapes(path)) {
        g_autoptr(MienScan) scan = mien_mesh_file_read_scan(path, progress, error);
        return scan ? mien_rig_new(&scan->mesh, 0, NULL) : NULL;
    }
    g_autoptr(MienScene) scene = mien_scene_new();
    g_autoptr(MienRig) rig =
        find_format(path, NULL)->load_scene(path, scene, error) ? mien_scene_to_rig(scene, path, error) : NULL;
    return rig && complete_mesh(&rig->neutral, path, error) ? g_steal_pointer(&rig) : NULL;
}

GPtrArray *mien_mesh_file_side_files(const char *path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, mien_side_file_by_suffix(path, MIEN_LOCATORS_SUFFIX));
    g_ptr_array_add(paths, mien_texture_stand_in(path));
    const Format *format = find_format(path, NULL);
    if (format && format->side_files)
        format->side_files(path, paths);
    return paths;
}

gboolean mien_mesh_file_write(const MienMesh *mesh, const MienDestination *destination, const char *name,
                              GError **error)
{
    const Format *format = find_format(name, NULL);
    if (!format || !format->write)
        return mien_fail(error, MIEN_ERROR_USAGE, _("Cannot write a mesh as %s. Use .obj, .ply, .stl or .glb."), name);
    if (!format->write(mesh, destination, name, error))
        return FALSE;
    g_autofree char *stem = mien_path_stem(name), *locators = g_strconcat(stem, MIEN_LOCATORS_SUFFIX, NULL);
    return mesh->locators->count == 0 ||
           mien_destination_write(destination, locators, mien_locators_encode(mesh->locators), error);
}
