#include "core/io/gltf/gltf.h"

#include "core/base/srgb.h"
#include "core/io/gltf/motion-read.h"
#include "core/io/gltf/original.h"
#include "core/io/mesh/limits.h"
#include "core/io/side-file.h"

typedef enum { TRIANGLES = 4, TRIANGLE_STRIP, TRIANGLE_FAN } Mode;

typedef struct {
    const MienGltfDocument *document;
    MienScene *scene;
    const MienGltfNodes *nodes;
    /* Of the node being read. */
    int skin;
    const GPtrArray *curves;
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

/* How a primitive's material uses its colour texture, or NULL. */
static JsonObject *texture_use(const MienGltfDocument *document, JsonObject *primitive)
{
    JsonObject *material = mien_gltf_get(document, "materials", mien_member_index(primitive, "material", -1));
    JsonObject *glossy =
        mien_member_object(mien_member_object(material, "extensions"), "KHR_materials_pbrSpecularGlossiness");
    JsonObject *use = mien_member_object(mien_member_object(material, "pbrMetallicRoughness"), "baseColorTexture");
    return use ? use : mien_member_object(glossy, "diffuseTexture");
}

/* A texture's transform scales UVs, turns them by its angle anticlockwise with v down, and moves them. */
static MienPlacement place_uvs(JsonObject *transform)
{
    MienVec3 scale = vector_member(transform, "scale", 1), offset = vector_member(transform, "offset", 0);
    double angle = mien_member_number(transform, "rotation", 0), c = cos(angle), s = sin(angle);
    return (MienPlacement){{{c * scale.x, s * scale.y, 0, offset.x}, {-s * scale.x, c * scale.y, 0, offset.y}}};
}

static int read_material(const Reader *reader, JsonObject *primitive, int original_material)
{
    const MienGltfDocument *document = reader->document;
    int index = mien_member_index(primitive, "material", -1);
    JsonObject *material = mien_gltf_get(document, "materials", index);
    JsonObject *surface = mien_member_object(material, "pbrMetallicRoughness");
    int texture = mien_member_index(texture_use(document, primitive), "index", -1);
    JsonObject *image = mien_gltf_get(document, "images",
                                      mien_member_index(mien_gltf_get(document, "textures", texture), "source", -1));
    g_autofree char *file = mien_gltf_file_name(image);
    g_autoptr(GBytes) bytes = mien_gltf_view(document, mien_member_index(image, "bufferView", -1));
    bytes = bytes ? bytes : mien_gltf_inline_data(image);
    if (texture >= 0 && !bytes && !file)
        mien_progress_warn(reader->scene->progress,
                           _("The texture of “%s” is not a PNG or JPEG image, and is left out."),
                           mien_member_text(material, "name", ""));
    if (reader->scene->original && mien_gltf_extras(material))
        return mien_scene_own_material(reader->scene, mien_gltf_extras(material), bytes, file);
    MienVec3 colour =
        material ? encode_colour(vector_member(surface, "baseColorFactor", 1)) : MIEN_DEFAULT_MATERIAL_COLOUR;
    return mien_scene_material(reader->scene, reader->scene->original ? original_material : index,
                               mien_member_text(material, "name", NULL), colour, bytes, file);
}

static gboolean read_vertices(const Reader *reader, JsonObject *primitive, const double *points, const int *sources,
                              int count)
{
    JsonObject *attributes = mien_member_object(primitive, "attributes");
    JsonObject *use = texture_use(reader->document, primitive);
    JsonObject *transform = mien_member_object(mien_member_object(use, "extensions"), "KHR_texture_transform");
    int set = mien_member_index(transform, "texCoord", mien_member_index(use, "texCoord", 0));
    g_autofree char *uv_name = g_strdup_printf("TEXCOORD_%d", set);
    MienPlacement uv_placement = place_uvs(transform);
    int uv_accessor = mien_member_index(attributes, uv_name, -1),
        colour_accessor = mien_member_index(attributes, "COLOR_0", -1);
    g_autofree double *uvs = mien_gltf_accessor(reader->document, uv_accessor, 2, &count);
    g_autofree double *colours = mien_gltf_accessor(reader->document, colour_accessor, 3, &count);
    for (gsize i = 0; i < (gsize)count; i++) {
        MienSceneVertex vertex = {vector_at(points, i), sources ? sources[i] : -1, uvs != NULL, colours != NULL};
        if (uvs) {
            MienVec3 uv = mien_placement_apply(&uv_placement, (MienVec3){(float)uvs[2 * i], (float)uvs[2 * i + 1]}, 1);
            vertex.uv = (MienVec2){uv.x, 1 - uv.y};
        }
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
        if (reader->curves && (guint)target < reader->curves->len)
            mien_scene_set_curve(reader->scene, shape, reader->curves->pdata[target]);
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
    if (mode > TRIANGLE_FAN || (mode == TRIANGLES && count % 3 != 0))
        return FALSE;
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
    if (!read_vertices(reader, primitive, points, sources, count))
        return mien_gltf_fail(document, "attributes", error);
    if (reader->skin >= 0 &&
        !mien_gltf_read_bindings(document, reader->nodes, reader->skin, attributes, reader->scene, first, count))
        return mien_gltf_fail(document, "JOINTS", error);
    if (!read_targets(reader, mesh, primitive, first, count))
        return mien_gltf_fail(document, "targets", error);
    return read_triangles(reader, primitive, first, count, read_material(reader, primitive, material)) ||
           mien_gltf_fail(document, "indices", error);
}

static JsonObject *mesh_of(const Reader *reader, guint node)
{
    JsonObject *json = mien_gltf_get(reader->document, "nodes", g_array_index(reader->nodes->order, int, node));
    return mien_gltf_get(reader->document, "meshes", mien_member_index(json, "mesh", -1));
}

/* A few bytes can show one mesh many times over, so what the scene would come to is added up before it is read. */
static gboolean check_size(const Reader *reader, GError **error)
{
    const MienGltfDocument *document = reader->document;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    double vertices = 0, corners = 0, unnamed = 0, primitive_count = 0;
    for (guint node = 0; node < reader->nodes->order->len; node++) {
        JsonObject *mesh = mesh_of(reader, node), *primitive;
        JsonArray *listed = mien_member_array(mien_member_object(mesh, "extras"), "targetNames");
        for (int i = 0; i < mien_element_count(listed); i++)
            g_hash_table_add(names, (gpointer)mien_element_text(listed, i, ""));
        gboolean all_named = listed && !g_hash_table_contains(names, "");
        for (int p = 0; (primitive = mien_element_object(mien_member_array(mesh, "primitives"), p)); p++) {
            JsonObject *attributes = mien_member_object(primitive, "attributes");
            int target_count = mien_element_count(mien_member_array(primitive, "targets"));
            vertices += mien_gltf_count(document, mien_member_index(attributes, "POSITION", -1));
            corners += mien_gltf_count(document, mien_member_index(primitive, "indices", -1));
            gboolean is_named =
                all_named && target_count <= MIN(mien_element_count(listed), (int)g_hash_table_size(names));
            unnamed = is_named ? unnamed : MAX(unnamed, target_count);
            primitive_count++;
        }
        if (!mien_limit_check(MIEN_LIMIT_NODES, primitive_count, document->path, error) ||
            !mien_limit_check_shapes(g_hash_table_size(names) + unnamed, 0, document->path, error))
            return FALSE;
    }
    return mien_limit_check(MIEN_LIMIT_MATERIALS, mien_element_count(mien_member_array(document->root, "materials")),
                            document->path, error) &&
           mien_limit_check(MIEN_LIMIT_VERTICES, vertices, document->path, error) &&
           mien_limit_check(MIEN_LIMIT_CORNERS, corners, document->path, error) &&
           mien_limit_check_shapes(g_hash_table_size(names) + unnamed, vertices, document->path, error);
}

static gboolean read_object(Reader *reader, guint node, GError **error)
{
    int file_node = g_array_index(reader->nodes->order, int, node);
    JsonObject *json = mien_gltf_get(reader->document, "nodes", file_node), *mesh = mesh_of(reader, node);
    if (!mesh)
        return !json_object_has_member(json, "mesh") || mien_gltf_fail(reader->document, "meshes", error);
    reader->skin = mien_member_index(json, "skin", -1);
    reader->curves = reader->nodes->weights[file_node];
    if (reader->skin >= 0)
        mien_scene_begin_object(reader->scene, &reader->nodes->skins[reader->skin]);
    else
        mien_scene_hang_object(reader->scene, (int)node, &MIEN_PLACEMENT_IDENTITY);
    if (mien_gltf_extras(mesh)) {
        json_object_unref(reader->scene->logic);
        reader->scene->logic = json_object_ref(mien_gltf_extras(mesh));
    }
    JsonArray *primitives = mien_member_array(mesh, "primitives");
    for (int p = 0; p < mien_element_count(primitives); p++)
        if (!read_primitive(reader, mesh, mien_element_object(primitives, p), error))
            return FALSE;
    return TRUE;
}

gboolean mien_gltf_load(const char *path, MienScene *scene, GError **error)
{
    g_autoptr(MienGltfDocument) document = mien_gltf_open(path, error);
    if (!document)
        return FALSE;
    if (g_str_has_prefix(mien_member_text(mien_member_object(document->root, "asset"), "version", ""), "1"))
        return mien_fail_at(error, path, 0, _("this is glTF 1. Export it again as glTF 2.0."));
    JsonArray *required = mien_member_array(document->root, "extensionsRequired");
    for (int i = 0; i < mien_element_count(required); i++)
        if (strstr(mien_element_text(required, i, ""), "compression"))
            return mien_fail_at(error, path, 0, _("its meshes are packed with %s. Export it without compression."),
                                mien_element_text(required, i, ""));
    if (!mien_gltf_load_buffers(document, error) || !mien_gltf_restore_original(document, scene, error))
        return FALSE;
    g_autoptr(MienGltfNodes) nodes = mien_gltf_read_nodes(document, scene, error);
    Reader reader = {document, scene, nodes};
    if (!nodes || !check_size(&reader, error))
        return FALSE;
    for (guint node = 0; node < nodes->order->len; node++)
        if (!read_object(&reader, node, error))
            return FALSE;
    return TRUE;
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
