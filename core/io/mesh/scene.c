#include "core/io/mesh/scene.h"

#include "core/io/mesh/texture.h"
#include "core/io/text.h"

typedef struct {
    int object, number, first, count, material;
} Face;

typedef struct {
    int key;
    char *name;
    MienVec3 colour;
    GBytes *texture;
    char *file;
} Material;

static void clear_material(gpointer data)
{
    Material *material = data;
    g_free(material->name);
    g_bytes_unref(material->texture);
    g_free(material->file);
}

MienScene *mien_scene_new(void)
{
    MienScene *scene = g_new(MienScene, 1);
    *scene = (MienScene){
        .vertices = g_array_new(FALSE, FALSE, sizeof(MienSceneVertex)),
        .corners = g_array_new(FALSE, FALSE, sizeof(int)),
        .faces = g_array_new(FALSE, FALSE, sizeof(Face)),
        .materials = g_array_new(FALSE, FALSE, sizeof(Material)),
        .shape_names = g_ptr_array_new_with_free_func(g_free),
        .shape_offsets = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
        .metres = 1,
    };
    g_array_set_clear_func(scene->materials, clear_material);
    return scene;
}

void mien_scene_free(MienScene *scene)
{
    g_array_unref(scene->vertices);
    g_array_unref(scene->corners);
    g_array_unref(scene->faces);
    g_array_unref(scene->materials);
    g_ptr_array_unref(scene->shape_names);
    g_ptr_array_unref(scene->shape_offsets);
    mien_value_unref(scene->original);
    g_free(scene);
}

MienPlacement mien_placement_within(const MienPlacement *parent, const MienPlacement *child)
{
    MienPlacement placement = {0};
    for (int row = 0; row < 3; row++) {
        placement.rows[row][3] = parent->rows[row][3];
        for (int i = 0; i < 3 * 4; i++)
            placement.rows[row][i % 4] += parent->rows[row][i / 4] * child->rows[i / 4][i % 4];
    }
    return placement;
}

/* `w` is 1 for a point and 0 for an offset. */
static MienVec3 place(const MienScene *scene, MienVec3 v, double w)
{
    MienVec3 placed;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = scene->placement.rows[axis];
        ((float *)&placed)[axis] = (float)(row[0] * v.x + row[1] * v.y + row[2] * v.z + row[3] * w);
    }
    return placed;
}

void mien_scene_begin_object(MienScene *scene, const MienPlacement *placement)
{
    scene->placement = *placement;
    scene->object_count++;
}

void mien_scene_add_vertex(MienScene *scene, MienSceneVertex vertex)
{
    vertex.point = place(scene, vertex.point, 1);
    vertex.object = scene->object_count;
    g_array_append_val(scene->vertices, vertex);
}

void mien_scene_add_face(MienScene *scene, const int *vertices, int count, int material, int number)
{
    MienVec3 across = mien_cross(place(scene, (MienVec3){1, 0, 0}, 0), place(scene, (MienVec3){0, 1, 0}, 0));
    gboolean is_mirrored = mien_dot(across, place(scene, (MienVec3){0, 0, 1}, 0)) < 0;
    g_array_append_vals(scene->faces, &(Face){scene->object_count, number, (int)scene->corners->len, count, material},
                        1);
    for (int i = 0; i < count; i++)
        g_array_append_vals(scene->corners, &vertices[is_mirrored ? (count - i) % count : i], 1);
}

int mien_scene_material(MienScene *scene, int key, const char *name, MienVec3 colour, GBytes *texture, const char *file)
{
    name = name && *name ? name : "material";
    gboolean is_taken = FALSE;
    for (guint i = 0; i < scene->materials->len; i++) {
        if (g_array_index(scene->materials, Material, i).key == key)
            return (int)i;
        is_taken |= g_str_equal(g_array_index(scene->materials, Material, i).name, name);
    }
    Material material = {key, is_taken ? g_strdup_printf("%s.%d", name, key) : g_strdup(name), colour,
                         texture ? g_bytes_ref(texture) : NULL, g_strdup(file)};
    return (int)g_array_append_val(scene->materials, material)->len - 1;
}

int mien_scene_shape(MienScene *scene, const char *name, int position)
{
    g_autofree char *own =
        name && *name ? mien_text_to_utf8(name, strlen(name)) : g_strdup_printf("shape%d", position + 1);
    int shape = mien_names_find((char **)scene->shape_names->pdata, (int)scene->shape_names->len, own);
    if (shape >= 0)
        return shape;
    g_ptr_array_add(scene->shape_names, g_steal_pointer(&own));
    g_ptr_array_add(scene->shape_offsets, g_array_new(FALSE, TRUE, sizeof(MienVec3)));
    return (int)scene->shape_names->len - 1;
}

void mien_scene_set_offset(MienScene *scene, int shape, int vertex, MienVec3 offset)
{
    GArray *offsets = scene->shape_offsets->pdata[shape];
    if (offsets->len <= (guint)vertex)
        g_array_set_size(offsets, scene->vertices->len);
    g_array_index(offsets, MienVec3, vertex) = place(scene, offset, 0);
}

static MienVec3 offset_of(const MienScene *scene, guint shape, guint vertex)
{
    const GArray *offsets = scene->shape_offsets->pdata[shape];
    return vertex < offsets->len ? g_array_index(offsets, MienVec3, vertex) : (MienVec3){0};
}

static int compare_vectors(MienVec3 a, MienVec3 b)
{
    const float first[] = {a.x, a.y, a.z}, second[] = {b.x, b.y, b.z};
    for (int axis = 0; axis < 3; axis++)
        if (first[axis] != second[axis])
            return first[axis] < second[axis] ? -1 : 1;
    return 0;
}

/* 0 for two copies of one vertex. Closed lips lie alike, but a shape parts them. */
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
        order = compare_vectors(offset_of(scene, shape, i), offset_of(scene, shape, j));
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
    const Face *a = first, *b = second;
    return a->object != b->object ? a->object - b->object : a->number - b->number;
}

static MienScan *build_mesh(MienScene *scene, int **joined, const char *path, GError **error)
{
    g_autoptr(MienMeshBuilder) mesh = mien_mesh_builder_new();
    *joined = join_vertices(scene, mesh);
    const Material *materials = (Material *)scene->materials->data;
    gboolean has_materials = scene->materials->len > 1 || (scene->materials->len == 1 && materials[0].key >= 0);
    for (guint i = 0; has_materials && i < scene->materials->len; i++) {
        g_ptr_array_add(mesh->material_names, mien_text_to_utf8(materials[i].name, strlen(materials[i].name)));
        g_array_append_vals(mesh->material_colours, &materials[i].colour, 1);
    }
    g_array_sort(scene->faces, compare_faces);
    for (guint i = 0; i < scene->faces->len; i++) {
        Face face = g_array_index(scene->faces, Face, i);
        for (int corner = face.first; corner < face.first + face.count; corner++) {
            int copy = g_array_index(scene->corners, int, corner);
            const MienSceneVertex *vertex = &g_array_index(scene->vertices, MienSceneVertex, copy);
            mien_mesh_builder_corner(mesh, (*joined)[copy], vertex->has_uv ? &vertex->uv : NULL);
        }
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

MienScan *mien_scene_to_scan(MienScene *scene, const char *path, MienProgress *progress, GError **error)
{
    g_autofree int *joined = NULL;
    g_autoptr(MienScan) scan =
        scene->original ? take_original(scene, &joined) : build_mesh(scene, &joined, path, error);
    for (guint i = 0; scan && scan->mesh.topology->corner_uvs && i < scene->materials->len; i++) {
        const Material *material = &g_array_index(scene->materials, Material, i);
        int index = scene->original ? material->key : (int)i;
        if (material->texture
                ? !mien_texture_attach_bytes(scan, index, material->texture, path, error)
                : material->file && !mien_texture_attach(scan, index, path, path, material->file, progress, error))
            return NULL;
    }
    return g_steal_pointer(&scan);
}

MienRig *mien_scene_to_rig(MienScene *scene, const char *path, GError **error)
{
    g_autofree int *joined = NULL;
    g_autoptr(MienScan) scan =
        scene->original ? take_original(scene, &joined) : build_mesh(scene, &joined, path, error);
    if (!scan)
        return NULL;
    g_autoptr(MienRig) rig =
        mien_rig_new(&scan->mesh, (int)scene->shape_names->len, (char **)scene->shape_names->pdata);
    for (int shape = 0; shape < rig->shape_count; shape++)
        for (guint copy = 0; copy < scene->vertices->len; copy++) {
            MienVec3 offset = mien_scale(offset_of(scene, shape, copy), 1 / scene->metres);
            if (!isfinite(offset.x + offset.y + offset.z)) {
                mien_fail_at(error, path, 0, _("the shape “%s” has a number that is not finite. Repair it."),
                             rig->shape_names[shape]);
                return NULL;
            }
            mien_rig_shape(rig, shape)[joined[copy]] = offset;
        }
    return g_steal_pointer(&rig);
}
