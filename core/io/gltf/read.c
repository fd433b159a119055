#include "core/io/gltf/gltf.h"

#include "core/base/srgb.h"
#include "core/base/transform.h"
#include "core/io/gltf/original.h"
#include "core/io/side-file.h"

typedef enum { TRIANGLES = 4, TRIANGLE_STRIP, TRIANGLE_FAN } Mode;

#define DEEPEST_NODE 1000

typedef struct {
    const MienGltfDocument *document;
    MienScene *scene;
    GHashTable *visited; /* the nodes so far: each has one parent at most */
} Reader;

static MienVec3 vector_at(const double *numbers, gsize index)
{
    return (MienVec3){(float)numbers[3 * index], (float)numbers[3 * index + 1], (float)numbers[3 * index + 2]};
}

static MienVec3 vector_member(JsonObject *object, const char *member, double fallback)
{
    double numbers[3];
    for (int i = 0; i < 3; i++)
        numbers[i] = mien_element_number(mien_member_array(object, member), i, fallback);
    return vector_at(numbers, 0);
}

static MienVec3 encode_colour(MienVec3 light)
{
    return (MienVec3){mien_srgb_from_linear(light.x), mien_srgb_from_linear(light.y), mien_srgb_from_linear(light.z)};
}

static MienPlacement local_placement(JsonObject *node)
{
    JsonArray *matrix = mien_member_array(node, "matrix"), *rotation = mien_member_array(node, "rotation");
    MienVec3 q = vector_member(node, "rotation", 0), scale = vector_member(node, "scale", 1);
    MienTransform turn =
        mien_transform_from_quaternion((MienQuaternion){q.x, q.y, q.z, (float)mien_element_number(rotation, 3, 1)},
                                       vector_member(node, "translation", 0));
    MienPlacement placement;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++) {
            double composed = column < 3 ? turn.rotation[row][column] * ((float *)&scale)[column] : turn.offset[row];
            placement.rows[row][column] = mien_element_number(matrix, 4 * column + row, composed);
        }
    return placement;
}

static int read_material(const Reader *reader, JsonObject *primitive, int original_material)
{
    const MienGltfDocument *document = reader->document;
    int index = mien_member_index(primitive, "material", -1);
    JsonObject *material = mien_gltf_get(document, "materials", index);
    JsonObject *surface = mien_member_object(material, "pbrMetallicRoughness");
    int texture = mien_member_index(mien_member_object(surface, "baseColorTexture"), "index", -1);
    JsonObject *image = mien_gltf_get(document, "images",
                                      mien_member_index(mien_gltf_get(document, "textures", texture), "source", -1));
    g_autofree char *file = mien_gltf_file_name(image);
    g_autoptr(GBytes) bytes = mien_gltf_view(document, mien_member_index(image, "bufferView", -1));
    bytes = bytes ? bytes : mien_gltf_inline_data(image);
    MienVec3 colour =
        material ? encode_colour(vector_member(surface, "baseColorFactor", 1)) : MIEN_DEFAULT_MATERIAL_COLOUR;
    return mien_scene_material(reader->scene, reader->scene->original ? original_material : index,
                               mien_member_text(material, "name", NULL), colour, bytes, file);
}

static gboolean read_vertices(const Reader *reader, JsonObject *attributes, const double *points, const int *sources,
                              int count)
{
    int uv_accessor = mien_member_index(attributes, "TEXCOORD_0", -1),
        colour_accessor = mien_member_index(attributes, "COLOR_0", -1);
    g_autofree double *uvs = mien_gltf_accessor(reader->document, uv_accessor, 2, &count);
    g_autofree double *colours = mien_gltf_accessor(reader->document, colour_accessor, 3, &count);
    for (gsize i = 0; i < (gsize)count; i++) {
        MienSceneVertex vertex = {vector_at(points, i), sources ? sources[i] : -1, uvs != NULL, colours != NULL};
        if (uvs)
            vertex.uv = (MienVec2){(float)uvs[2 * i], (float)(1 - uvs[2 * i + 1])};
        if (colours)
            vertex.colour = encode_colour(vector_at(colours, i));
        mien_scene_add_vertex(reader->scene, vertex);
    }
    return (uvs || uv_accessor < 0) && (colours || colour_accessor < 0);
}

static gboolean read_targets(const Reader *reader, JsonObject *mesh, JsonObject *primitive, int first, int count)
{
    JsonArray *targets = mien_member_array(primitive, "targets");
    JsonArray *names = mien_member_array(mien_member_object(mesh, "extras"), "targetNames");
    for (int target = 0; target < mien_element_count(targets); target++) {
        int accessor = mien_member_index(mien_element_object(targets, target), "POSITION", -1);
        g_autofree double *offsets = mien_gltf_accessor(reader->document, accessor, 3, &count);
        if (!offsets && accessor >= 0)
            return FALSE;
        int shape = mien_scene_shape(reader->scene, mien_element_text(names, target, NULL), target);
        for (int i = 0; offsets && i < count; i++)
            mien_scene_set_offset(reader->scene, shape, first + i, vector_at(offsets, i));
    }
    return TRUE;
}

static gboolean read_triangles(const Reader *reader, JsonObject *primitive, int first, int vertex_count, int material)
{
    int accessor = mien_member_index(primitive, "indices", -1), count = accessor < 0 ? vertex_count : -1;
    g_autofree double *indices = mien_gltf_accessor(reader->document, accessor, 1, &count);
    if (!indices && accessor >= 0)
        return FALSE;
    Mode mode = mien_member_index(primitive, "mode", TRIANGLES);
    for (int last = 2; last < count; last += mode == TRIANGLES ? 3 : 1) {
        int swap = mode == TRIANGLE_STRIP && last % 2 == 1;
        int corners[] = {mode == TRIANGLE_FAN ? 0 : last - 2 + swap, last - 1 - swap, last};
        for (int i = 0; i < 3; i++) {
            double vertex = indices ? indices[corners[i]] : corners[i];
            if (!(vertex >= 0 && vertex < vertex_count))
                return FALSE;
            corners[i] = first + (int)vertex;
        }
        mien_scene_add_face(reader->scene, corners, 3, material, 0);
    }
    return TRUE;
}

static gboolean read_primitive(const Reader *reader, JsonObject *mesh, JsonObject *primitive, GError **error)
{
    const MienGltfDocument *document = reader->document;
    if (mien_member_index(primitive, "mode", TRIANGLES) < TRIANGLES)
        return TRUE;
    JsonObject *attributes = mien_member_object(primitive, "attributes");
    int count = -1, first = (int)reader->scene->vertices->len, material = -1;
    g_autofree double *points = mien_gltf_accessor(document, mien_member_index(attributes, "POSITION", -1), 3, &count);
    if (!points)
        return mien_gltf_fail(document, "POSITION", error);
    const MienScan *original = reader->scene->original;
    g_autofree int *sources =
        original ? mien_gltf_restore_sources(document, primitive, original->mesh.topology, count, &material) : NULL;
    if (original && !sources)
        return mien_gltf_fail(document, "extras", error);
    if (!read_vertices(reader, attributes, points, sources, count))
        return mien_gltf_fail(document, "attributes", error);
    if (!read_targets(reader, mesh, primitive, first, count))
        return mien_gltf_fail(document, "targets", error);
    return read_triangles(reader, primitive, first, count, read_material(reader, primitive, material)) ||
           mien_gltf_fail(document, "indices", error);
}

static gboolean read_nodes(const Reader *reader, JsonArray *nodes, const MienPlacement *parent, int depth,
                           GError **error)
{
    for (int i = 0; i < mien_element_count(nodes); i++) {
        JsonObject *node = mien_gltf_get(reader->document, "nodes", mien_element_index(nodes, i));
        if (!node || !g_hash_table_add(reader->visited, node) || depth > DEEPEST_NODE)
            return mien_gltf_fail(reader->document, "nodes", error);
        MienPlacement local = local_placement(node), placement = mien_placement_within(parent, &local);
        JsonObject *mesh = mien_gltf_get(reader->document, "meshes", mien_member_index(node, "mesh", -1));
        JsonArray *primitives = mien_member_array(mesh, "primitives");
        /* By the standard, a skinned mesh is placed by its joints and not by its node. */
        mien_scene_begin_object(reader->scene,
                                json_object_has_member(node, "skin") ? &MIEN_PLACEMENT_IDENTITY : &placement);
        for (int p = 0; p < mien_element_count(primitives); p++)
            if (!read_primitive(reader, mesh, mien_element_object(primitives, p), error))
                return FALSE;
        if (!read_nodes(reader, mien_member_array(node, "children"), &placement, depth + 1, error))
            return FALSE;
    }
    return TRUE;
}

gboolean mien_gltf_load(const char *path, MienScene *scene, GError **error)
{
    g_autoptr(MienGltfDocument) document = mien_gltf_open(path, error);
    if (!document)
        return FALSE;
    JsonArray *required = mien_member_array(document->root, "extensionsRequired");
    for (int i = 0; i < mien_element_count(required); i++)
        if (strstr(mien_element_text(required, i, ""), "compression"))
            return mien_fail_at(error, path, 0, _("its meshes are packed with %s. Export it without compression."),
                                mien_element_text(required, i, ""));
    if (!mien_gltf_load_buffers(document, error) || !mien_gltf_restore_original(document, scene, error))
        return FALSE;
    JsonObject *shown = mien_gltf_get(document, "scenes", mien_member_index(document->root, "scene", 0));
    if (!shown)
        return mien_gltf_fail(document, "scenes", error);
    g_autoptr(GHashTable) visited = g_hash_table_new(NULL, NULL);
    return read_nodes(&(Reader){document, scene, visited}, mien_member_array(shown, "nodes"), &MIEN_PLACEMENT_IDENTITY,
                      0, error);
}

void mien_gltf_side_files(const char *path, GPtrArray *paths)
{
    static const char *const lists[] = {"buffers", "images"};
    g_autoptr(MienGltfDocument) document = mien_gltf_open(path, NULL);
    for (gsize list = 0; document && list < G_N_ELEMENTS(lists); list++)
        for (int i = 0; mien_gltf_get(document, lists[list], i); i++) {
            g_autofree char *name = mien_gltf_file_name(mien_gltf_get(document, lists[list], i));
            if (name)
                g_ptr_array_add(paths, mien_side_file_find(path, name));
        }
}
