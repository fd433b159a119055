#include "core/io/mesh/texture.h"

#include "core/base/file.h"
#include "core/data/rig.h"
#include "core/io/image/image-file.h"
#include "core/io/side-file.h"

char *mien_texture_stand_in(const char *mesh_path)
{
    g_autofree char *folder = g_path_get_dirname(mesh_path), *stem = mien_path_stem(mesh_path);
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    for (int i = 0; names && names[i]; i++) {
        g_autofree char *other = mien_image_file_is(names[i]) ? mien_path_stem(names[i]) : NULL;
        if (other && g_ascii_strcasecmp(other, stem) == 0)
            return g_build_filename(folder, names[i], NULL);
    }
    return NULL;
}

gboolean mien_texture_attach_bytes(MienScan *scan, int material, GBytes *image_file, const char *name, GError **error)
{
    for (int other = 0; other < scan->texture_count; other++)
        if (scan->textures[other] && other != material && g_bytes_equal(scan->textures[other], image_file)) {
            mien_scan_set_texture(scan, material, scan->textures[other]);
            return TRUE;
        }
    /* Decoded only to be checked: here the error can still name the file. */
    g_autoptr(MienImage) image = mien_image_decode(image_file, name, MIEN_CONTENT_COLOUR, error);
    if (image)
        mien_scan_set_texture(scan, material, image_file);
    return image != NULL;
}

static gboolean attach_file(MienScan *scan, int material, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = mien_file_read(path, error);
    return bytes && mien_texture_attach_bytes(scan, material, bytes, path, error);
}

gboolean mien_texture_attach(MienScan *scan, int material, const char *mesh_path, const char *owner, const char *name,
                             MienProgress *progress, GError **error)
{
    g_autofree char *path = mien_side_file_find(owner, name);
    if (!scan->mesh.topology->corner_uvs) {
        if (path)
            mien_progress_warn(progress, _("The texture %s is not used, since the mesh has no UVs."), name);
        return TRUE;
    }
    if (path && mien_image_file_is(path))
        return attach_file(scan, material, path, error);
    g_autofree char *stand_in = mien_texture_stand_in(mesh_path);
    g_autofree char *problem = path ? g_strdup_printf(_("The texture %s is not a PNG, JPEG, TIFF or EXR file."), name)
                                    : g_strdup_printf(_("The texture %s is missing."), name);
    if (!stand_in) {
        mien_progress_warn(progress, _("%s Put an image with the mesh's name beside it."), problem);
        return TRUE;
    }
    g_autofree char *shown = g_filename_display_basename(stand_in);
    mien_progress_warn(progress, _("%s %s is used in its place."), problem, shown);
    return attach_file(scan, material, stand_in, error);
}

gboolean mien_texture_attach_stand_in(MienScan *scan, const char *mesh_path, GError **error)
{
    const MienTopology *topology = scan->mesh.topology;
    if (scan->texture_count > 0 || !topology->corner_uvs || topology->material_count > 1)
        return TRUE;
    g_autofree char *stand_in = mien_texture_stand_in(mesh_path);
    return !stand_in || attach_file(scan, 0, stand_in, error);
}

static GBytes *const *textures_of(const MienMesh *mesh, int *count)
{
    const MienScan *scan = mien_value_is(mesh, &mien_scan_type) ? (const MienScan *)mesh : NULL;
    const MienRig *rig = mien_value_is(mesh, &mien_rig_type) ? (const MienRig *)mesh : NULL;
    *count = !mesh->topology->corner_uvs ? 0 : scan ? scan->texture_count : rig ? rig->texture_count : 0;
    return scan ? scan->textures : rig ? rig->textures : NULL;
}

GBytes *mien_mesh_texture(const MienMesh *mesh, int material)
{
    int count;
    GBytes *const *textures = textures_of(mesh, &count);
    return material < count ? textures[material] : NULL;
}

GPtrArray *mien_textures_write(const MienMesh *mesh, const MienDestination *destination, const char *stem,
                               GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    int count;
    GBytes *const *textures = textures_of(mesh, &count);
    for (int material = 0; material < count; material++) {
        GBytes *texture = textures[material];
        char *name = NULL;
        if (texture && count == 1)
            name = g_strconcat(stem, mien_image_file_extension(texture), NULL);
        else if (texture)
            name = g_strdup_printf("%s.%d%s", stem, material, mien_image_file_extension(texture));
        g_ptr_array_add(names, name);
        if (texture && !mien_destination_write(destination, name, g_bytes_ref(texture), error))
            return NULL;
    }
    return g_steal_pointer(&names);
}
