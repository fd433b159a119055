#include "core/io/gltf/original.h"

#include "core/data/archive.h"
#include "core/io/locators-json.h"

JsonObject *mien_gltf_add_extras(JsonObject *owner)
{
    return mien_member_add_object(mien_member_add_object(owner, "extras"), "mien");
}

JsonObject *mien_gltf_extras(JsonObject *owner)
{
    return mien_member_object(mien_member_object(owner, "extras"), "mien");
}

static void store_array(MienGlb *glb, JsonObject *extras, const char *member, gconstpointer elements, gsize size)
{
    if (elements && size > 0)
        json_object_set_int_member(extras, member, mien_glb_add_view(glb, elements, size, MIEN_GLTF_NO_TARGET));
}

void mien_gltf_store_original(MienGlb *glb, const MienMesh *mesh, float metres)
{
    const MienTopology *t = mesh->topology;
    JsonObject *extras = mien_gltf_add_extras(glb->root);
    mien_member_set_float(extras, "metres", metres);
    store_array(glb, extras, "points", mesh->points, t->vertex_count * sizeof *mesh->points);
    store_array(glb, extras, "faceStarts", t->face_starts, (t->face_count + 1) * sizeof *t->face_starts);
    store_array(glb, extras, "cornerVertices", t->corner_vertices, t->corner_count * sizeof *t->corner_vertices);
    store_array(glb, extras, "uvs", t->uvs, t->uv_count * sizeof *t->uvs);
    store_array(glb, extras, "cornerUvs", t->corner_uvs, t->corner_count * sizeof *t->corner_uvs);
    store_array(glb, extras, "faceMaterials", t->face_materials, t->face_count * sizeof *t->face_materials);
    store_array(glb, extras, "materialColours", t->material_colours, t->material_count * sizeof *t->material_colours);
    json_object_set_array_member(extras, "materialNames", mien_json_names(t->material_names, t->material_count));
    json_object_set_object_member(extras, "locators", mien_locators_to_json(mesh->locators));
}

void mien_gltf_store_sources(MienGlb *glb, JsonObject *primitive, const int *vertices, int count, int material)
{
    JsonObject *extras = mien_gltf_add_extras(primitive);
    store_array(glb, extras, "vertices", vertices, count * sizeof *vertices);
    json_object_set_int_member(extras, "material", material);
}

static gpointer restore_array(const MienGltfDocument *document, JsonObject *extras, const char *member, gsize size,
                              int *count)
{
    g_autoptr(GBytes) view = mien_gltf_view(document, mien_member_index(extras, member, -1));
    *count = view ? (int)(g_bytes_get_size(view) / size) : 0;
    return view ? g_memdup2(g_bytes_get_data(view, NULL), *count * size) : NULL;
}

static MienTopology *restore_topology(const MienGltfDocument *document, JsonObject *extras, int vertex_count)
{
    g_autoptr(MienTopology) t = mien_value_new(&mien_topology_type);
    int start_count, uv_corner_count, material_face_count;
    t->vertex_count = vertex_count;
    t->face_starts = restore_array(document, extras, "faceStarts", sizeof(int), &start_count);
    t->corner_vertices = restore_array(document, extras, "cornerVertices", sizeof(int), &t->corner_count);
    t->uvs = restore_array(document, extras, "uvs", sizeof(MienVec2), &t->uv_count);
    t->corner_uvs = restore_array(document, extras, "cornerUvs", sizeof(int), &uv_corner_count);
    t->face_materials = restore_array(document, extras, "faceMaterials", sizeof(guint16), &material_face_count);
    t->material_colours = restore_array(document, extras, "materialColours", sizeof(MienVec3), &t->material_count);
    t->face_count = start_count - 1;
    t->material_names = g_new0(char *, t->material_count + 1);
    for (int i = 0; i < t->material_count; i++)
        t->material_names[i] = g_strdup(mien_element_text(mien_member_array(extras, "materialNames"), i, ""));
    if (t->face_count < 1 || (t->corner_uvs && uv_corner_count != t->corner_count) ||
        (t->face_materials && material_face_count != t->face_count))
        return NULL;
    /* Loading an archive checks every index. */
    g_autoptr(GBytes) archive = mien_archive_save(t);
    return mien_archive_load(&mien_topology_type, archive);
}

gboolean mien_gltf_restore_original(const MienGltfDocument *document, MienScene *scene, GError **error)
{
    JsonObject *extras = mien_gltf_extras(document->root);
    const char *generator = mien_member_text(mien_member_object(document->root, "asset"), "generator", "");
    if (!extras || !g_str_has_prefix(generator, MIEN_GLTF_GENERATOR))
        return TRUE;
    int vertex_count;
    g_autofree MienVec3 *points = restore_array(document, extras, "points", sizeof(MienVec3), &vertex_count);
    g_autoptr(MienTopology) topology = restore_topology(document, extras, vertex_count);
    double units = 1.0 / (float)mien_member_number(extras, "metres", 0);
    scene->hierarchy->root = mien_placement_scale_and_move((double[]){units, units, units}, NULL);
    gboolean is_sound = topology && units > 0 && isfinite(units);
    for (int vertex = 0; vertex < vertex_count; vertex++)
        is_sound &= isfinite(mien_length(points[vertex])) != 0;
    if (!is_sound)
        return mien_gltf_fail(document, "extras", error);
    scene->original = mien_scan_new(topology, g_steal_pointer(&points));
    return mien_locators_place(&scene->original->mesh, mien_member_object(extras, "locators"), document->path, error);
}

int *mien_gltf_restore_sources(const MienGltfDocument *document, JsonObject *primitive, const MienTopology *topology,
                               int count, int *material)
{
    int stored;
    g_autofree int *vertices = restore_array(document, mien_gltf_extras(primitive), "vertices", sizeof(int), &stored);
    *material = mien_member_index(mien_gltf_extras(primitive), "material", -1);
    gboolean is_sound = stored == count && *material >= 0 && *material < MAX(topology->material_count, 1);
    for (int i = 0; i < stored; i++)
        is_sound &= vertices[i] >= 0 && vertices[i] < topology->vertex_count;
    return is_sound ? g_steal_pointer(&vertices) : NULL;
}
