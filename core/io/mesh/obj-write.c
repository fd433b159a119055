#include "core/io/mesh/obj.h"

#include "core/base/file.h"
#include "core/io/mesh/mtl.h"
#include "core/io/mesh/obj-ending.h"
#include "core/io/mesh/texture.h"
#include "core/io/number.h"

static void append_vertices(GString *text, const MienMesh *mesh)
{
    const MienScan *scan = mien_value_is(mesh, &mien_scan_type) ? (const MienScan *)mesh : NULL;
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++) {
        g_string_append_c(text, 'v');
        mien_append_floats(text, ' ', (const float *)&mesh->points[vertex], 3);
        /* Three decimals tell the 256 levels apart. */
        for (int c = 0; scan && scan->vertex_colours && c < 3; c++)
            mien_append_floats(text, ' ', &(float){roundf(scan->vertex_colours[vertex][c] * 1000 / 255.0f) / 1000}, 1);
        g_string_append_c(text, '\n');
    }
    for (int uv = 0; uv < mesh->topology->uv_count; uv++) {
        mien_append_floats(g_string_append(text, "vt"), ' ', (const float *)&mesh->topology->uvs[uv], 2);
        g_string_append_c(text, '\n');
    }
}

static void append_faces(GString *text, const MienTopology *topology)
{
    const guint16 *materials = topology->face_materials;
    for (int face = 0; face < topology->face_count; face++) {
        if (materials && (face == 0 || materials[face] != materials[face - 1]))
            mien_mtl_append_statement(text, "usemtl", topology->material_names[materials[face]]);
        g_string_append_c(text, 'f');
        for (int corner = topology->face_starts[face]; corner < topology->face_starts[face + 1]; corner++) {
            mien_append_integer(g_string_append_c(text, ' '), topology->corner_vertices[corner] + 1);
            if (topology->corner_uvs)
                mien_append_integer(g_string_append_c(text, '/'), topology->corner_uvs[corner] + 1);
        }
        g_string_append_c(text, '\n');
    }
}

GBytes *mien_obj_encode(const MienMesh *mesh, const char *library)
{
    GString *text = g_string_new(NULL);
    if (library)
        mien_mtl_append_statement(text, "mtllib", library);
    append_vertices(text, mesh);
    if (library && !mesh->topology->face_materials)
        mien_mtl_append_statement(text, "usemtl", MIEN_DEFAULT_MATERIAL);
    append_faces(text, mesh->topology);
    if (mien_obj_needs_end_mark(mesh))
        g_string_append(text, "# end\n");
    return g_string_free_to_bytes(text);
}

gboolean mien_obj_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error)
{
    g_autofree char *stem = mien_path_stem(name), *library = NULL;
    g_autoptr(GPtrArray) textures = mien_textures_write(mesh, destination, stem, error);
    if (!textures)
        return FALSE;
    if (mesh->topology->material_count > 0 || textures->len > 0) {
        library = g_strconcat(stem, ".mtl", NULL);
        if (!mien_destination_write(destination, library, mien_mtl_encode(mesh->topology, textures), error))
            return FALSE;
    }
    return mien_destination_write(destination, name, mien_obj_encode(mesh, library), error);
}
