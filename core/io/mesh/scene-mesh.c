/* A scene as one mesh: the copies of each vertex joined, with its faces, materials and textures. */
#include "core/io/locators-json.h"
#include "core/io/mesh/scene-private.h"
#include "core/io/mesh/texture.h"

static int compare_vectors(MienVec3 a, MienVec3 b)
{
    const float first[] = {a.x, a.y, a.z}, second[] = {b.x, b.y, b.z};
    for (int axis = 0; axis < 3; axis++)
        if (first[axis] != second[axis])
            return first[axis] < second[axis] ? -1 : 1;
    return 0;
}

/* 0 for two copies of one vertex. Closed lips lie alike, but a shape or a joint parts them. */
static int compare_vertices(gconstpointer first, gconstpointer second, gpointer data)
{
    const MienScene *scene = data;
    guint i = *(const int *)first, j = *(const int *)second;
    const MienSceneVertex *a = &g_array_index(scene->vertices, MienSceneVertex, i),
                          *b = &g_array_index(scene->vertices, MienSceneVertex, j);
    if (a->object != b->object)
        return a->object - b->object;
    if (a->number >= 0 || b->number >= 0)
        return (a->number > b->number) - (a->number < b->number);
    int order = compare_vectors(a->point, b->point);
    for (guint shape = 0; order == 0 && shape < scene->shape_names->len; shape++)
        order = compare_vectors(mien_scene_offset(scene, shape, i), mien_scene_offset(scene, shape, j));
    const MienSceneBinding *one = mien_scene_binding(scene, i), *other = mien_scene_binding(scene, j);
    for (int slot = 0; order == 0 && one != other && slot <= MIEN_MOST_INFLUENCES; slot++)
        order = compare_vectors((MienVec3){(float)one->nodes[slot], one->shares[slot]},
                                (MienVec3){(float)other->nodes[slot], other->shares[slot]});
    return order;
}

/* Adds each vertex once, and returns its index for every copy. Those with numbers go in that order; the others go as
 * they first appear. */
static int *join_vertices(MienScene *scene, MienMeshBuilder *mesh)
{
    int count = (int)scene->vertices->len, *joined = g_new(int, count);
    const MienSceneVertex *vertices = (MienSceneVertex *)scene->vertices->data;
    g_autofree int *sorted = g_new(int, count), *firsts = g_new(int, count);
    gboolean all_numbered = TRUE;
    for (int i = 0; i < count; i++) {
        sorted[i] = i;
        all_numbered &= vertices[i].number >= 0;
    }
    g_qsort_with_data(sorted, count, sizeof *sorted, compare_vertices, scene);
    for (int i = 0; i < count; i++)
        firsts[sorted[i]] =
            i > 0 && compare_vertices(&sorted[i - 1], &sorted[i], scene) == 0 ? firsts[sorted[i - 1]] : sorted[i];
    for (int i = 0; i < count; i++) {
        int copy = all_numbered ? sorted[i] : i;
        joined[copy] = firsts[copy] == copy ? (int)mesh->points->len : joined[firsts[copy]];
        if (firsts[copy] == copy)
            g_array_append_vals(mesh->points, &vertices[copy].point, 1);
        if (vertices[copy].has_colour)
            mien_mesh_builder_colour(mesh, joined[copy], vertices[copy].colour);
    }
    return joined;
}

static int compare_faces(gconstpointer first, gconstpointer second)
{
    const MienSceneFace *a = first, *b = second;
    return a->object != b->object ? a->object - b->object : a->number - b->number;
}

static void add_corner(const MienScene *scene, const int *joined, int corner, MienMeshBuilder *mesh)
{
    int copy = g_array_index(scene->corners, int, corner);
    int listed = scene->corner_uvs->len > 0 ? g_array_index(scene->corner_uvs, int, corner) : -1;
    const MienSceneVertex *vertex = &g_array_index(scene->vertices, MienSceneVertex, copy);
    const MienVec2 *uv = listed >= 0      ? &g_array_index(scene->uvs, MienVec2, listed)
                         : vertex->has_uv ? &vertex->uv
                                          : NULL;
    mien_mesh_builder_corner(mesh, joined[copy], scene->keeps_uvs ? NULL : uv);
    if (scene->keeps_uvs)
        g_array_append_val(mesh->corner_uvs, listed);
}

static MienScan *build_mesh(MienScene *scene, int **joined, const char *path, GError **error)
{
    g_autoptr(MienMeshBuilder) mesh = mien_mesh_builder_new();
    *joined = join_vertices(scene, mesh);
    const MienSceneMaterial *materials = (MienSceneMaterial *)scene->materials->data;
    gboolean has_materials = scene->materials->len > 1 || (scene->materials->len == 1 && materials[0].key >= 0);
    for (guint i = 0; has_materials && i < scene->materials->len; i++) {
        g_ptr_array_add(mesh->material_names, mien_text_to_utf8(materials[i].name, strlen(materials[i].name)));
        g_array_append_vals(mesh->material_colours, &materials[i].colour, 1);
    }
    if (scene->keeps_uvs)
        g_array_append_vals(mesh->uvs, scene->uvs->data, scene->uvs->len);
    g_array_sort(scene->faces, compare_faces);
    for (guint i = 0; i < scene->faces->len; i++) {
        MienSceneFace face = g_array_index(scene->faces, MienSceneFace, i);
        for (int corner = face.first; corner < face.first + face.count; corner++)
            add_corner(scene, *joined, corner, mesh);
        mien_mesh_builder_face(mesh, has_materials ? face.material : -1);
    }
    return mien_mesh_builder_finish(mesh, path, error);
}

static MienScan *take_original(MienScene *scene, int **joined)
{
    MienScan *scan = mien_value_ref(scene->original);
    *joined = g_new(int, scene->vertices->len);
    for (guint copy = 0; copy < scene->vertices->len; copy++) {
        const MienSceneVertex *vertex = &g_array_index(scene->vertices, MienSceneVertex, copy);
        (*joined)[copy] = vertex->number;
        if (vertex->has_colour && !scan->vertex_colours)
            scan->vertex_colours = g_new0(MienByteColour, scan->mesh.topology->vertex_count);
        for (int c = 0; vertex->has_colour && c < 3; c++)
            scan->vertex_colours[vertex->number][c] =
                (guint8)lrintf(255 * mien_clamp(((float *)&vertex->colour)[c], 0, 1));
    }
    return scan;
}

static gboolean attach_textures(const MienScene *scene, MienScan *scan, const char *path, MienProgress *progress,
                                GError **error)
{
    const MienTopology *topology = scan->mesh.topology;
    for (guint i = 0; topology->corner_uvs && i < scene->materials->len; i++) {
        const MienSceneMaterial *material = &g_array_index(scene->materials, MienSceneMaterial, i);
        int index = scene->original ? material->key : (int)i;
        if (index >= MAX(topology->material_count, 1))
            continue;
        if (material->texture
                ? !mien_texture_attach_bytes(scan, index, material->texture, path, error)
                : material->file && !mien_texture_attach(scan, index, path, path, material->file, progress, error))
            return FALSE;
    }
    return TRUE;
}

MienScan *mien_scene_join(MienScene *scene, int **joined, const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(MienScan) scan = scene->original ? take_original(scene, joined) : build_mesh(scene, joined, path, error);
    return scan && attach_textures(scene, scan, path, progress, error) &&
                   mien_locators_place(&scan->mesh, scene->locators, path, error)
               ? g_steal_pointer(&scan)
               : NULL;
}

MienScan *mien_scene_to_scan(MienScene *scene, const char *path, MienProgress *progress, GError **error)
{
    /* A scan has no tiles, but a texture for each material. */
    for (guint i = 0; i < scene->materials->len; i++) {
        MienSceneMaterial *material = &g_array_index(scene->materials, MienSceneMaterial, i);
        if (!material->texture)
            material->texture = g_steal_pointer(&material->tile);
    }
    g_autofree int *joined = NULL;
    return mien_scene_join(scene, &joined, path, progress, error);
}
