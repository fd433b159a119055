#include "core/io/gltf/gltf.h"

#include "core/base/srgb.h"
#include "core/geometry/adjacency.h"
#include "core/io/gltf/original.h"
#include "core/io/image/image-file.h"
#include "core/io/image/png.h"
#include "core/render/finish.h"

/* A normal that a shape turns by less than this many radians is left out, which keeps morph normals sparse. */
#define LEAST_TURN 1e-3f

#define CLAMP_TO_EDGE 33071

/* How each finish looks as a glTF material. Lashes have no texture of hairs here, so they are a faint veil. */
static const struct {
    float roughness, opacity;
} looks[] = {
    [MIEN_FINISH_SKIN] = {0.55f, 1},      [MIEN_FINISH_PLAIN] = {0.6f, 1},     [MIEN_FINISH_TEETH] = {0.3f, 1},
    [MIEN_FINISH_GUMS] = {0.35f, 1},      [MIEN_FINISH_IRIS] = {0.15f, 1},     [MIEN_FINISH_EYEBALL] = {0.1f, 1},
    [MIEN_FINISH_CLEAR] = {0.05f, 0.05f}, [MIEN_FINISH_LASHES] = {0.8f, 0.3f}, [MIEN_FINISH_HIDDEN] = {1, 0},
};

/* The triangles of one material and, on textured skin, of one tile. */
typedef struct {
    int material;
    int udim; /* 0 where the colour map is not used */
    gboolean is_skin;
    GArray *indices;
    GArray *vertices, *uvs; /* the mesh's, for each vertex of the primitive */
    JsonObject *json;
} Primitive;

typedef struct {
    MienGlb *glb;
    const MienMesh *mesh;
    const MienScan *scan; /* the mesh as what it is, or NULL */
    const MienRig *rig;
    const MienMap *colour;
    float metres;
    MienVec3 *normals;
    GArray *primitives;
    GHashTable *textures; /* the index of each image that has been added, plus 1 */
} Writer;

static void clear_primitive(gpointer data)
{
    Primitive *primitive = data;
    g_array_unref(primitive->indices);
    g_array_unref(primitive->vertices);
    g_array_unref(primitive->uvs);
}

static Primitive *primitive_at(const Writer *writer, guint index)
{
    return &g_array_index(writer->primitives, Primitive, index);
}

static int tile_of(const Writer *writer, int triangle)
{
    const MienTopology *topology = writer->mesh->topology;
    if (!writer->colour || !topology->triangle_uvs)
        return 0;
    MienVec2 centre = {0};
    for (int i = 0; i < 3; i++) {
        centre.x += topology->uvs[topology->triangle_uvs[triangle][i]].x / 3;
        centre.y += topology->uvs[topology->triangle_uvs[triangle][i]].y / 3;
    }
    return mien_map_tile(writer->colour, mien_udim_of(centre)) ? mien_udim_of(centre) : 0;
}

static guint find_primitive(Writer *writer, int material, int udim, gboolean is_skin)
{
    for (guint i = writer->primitives->len; i-- > 0;)
        if (primitive_at(writer, i)->material == material && primitive_at(writer, i)->udim == udim)
            return i;
    Primitive added = {material,
                       udim,
                       is_skin,
                       g_array_new(FALSE, FALSE, sizeof(int)),
                       g_array_new(FALSE, FALSE, sizeof(int)),
                       g_array_new(FALSE, FALSE, sizeof(int))};
    return g_array_append_val(writer->primitives, added)->len - 1;
}

/* A glTF vertex has one UV and one primitive, so a vertex of the mesh may have several copies, kept in a chain. */
typedef struct {
    guint primitive;
    int uv, index, older;
} Copy;

static void split_mesh(Writer *writer)
{
    const MienTopology *topology = writer->mesh->topology;
    g_autoptr(MienParts) parts = writer->scan ? NULL : mien_parts_new(topology, writer->mesh->points);
    g_autoptr(GArray) copies = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(Copy)), 1);
    g_autofree int *newest = g_new0(int, topology->vertex_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        gboolean is_skin = !parts || parts->skin_triangles[triangle];
        guint which = find_primitive(writer, mien_topology_triangle_material(topology, triangle),
                                     is_skin ? tile_of(writer, triangle) : 0, is_skin);
        Primitive *primitive = primitive_at(writer, which);
        for (int i = 0; i < 3; i++) {
            int vertex = topology->triangles[triangle][i], link = newest[vertex];
            int uv = topology->triangle_uvs ? topology->triangle_uvs[triangle][i] : 0;
            const Copy *known = (Copy *)copies->data;
            while (link > 0 && (known[link].primitive != which || known[link].uv != uv))
                link = known[link].older;
            if (link == 0) {
                g_array_append_vals(copies, &(Copy){which, uv, (int)primitive->vertices->len, newest[vertex]}, 1);
                g_array_append_val(primitive->vertices, vertex);
                g_array_append_val(primitive->uvs, uv);
                link = newest[vertex] = (int)copies->len - 1;
            }
            g_array_append_val(primitive->indices, g_array_index(copies, Copy, link).index);
        }
    }
}

/* `source` is a MienImage, or with `is_file` the bytes of a scan's texture. Returns -1 on failure. */
static int add_texture(Writer *writer, gconstpointer source, gboolean is_file, GError **error)
{
    int index = GPOINTER_TO_INT(g_hash_table_lookup(writer->textures, source)) - 1;
    if (index >= 0)
        return index;
    const char *extension = is_file ? mien_image_file_extension((GBytes *)source) : "";
    gboolean is_jpeg = g_str_equal(extension, ".jpg");
    g_autoptr(GBytes) file = is_jpeg || g_str_equal(extension, ".png") ? g_bytes_ref((GBytes *)source) : NULL;
    if (!file) {
        g_autoptr(MienImage) image = is_file
                                         ? mien_image_decode((GBytes *)source, _("Texture"), MIEN_CONTENT_COLOUR, error)
                                         : mien_value_ref(source);
        if (!image || !(file = mien_png_encode(image, error)))
            return -1;
    }
    JsonObject *image = mien_glb_add(writer->glb, "images", &index);
    json_object_set_string_member(image, "mimeType", is_jpeg ? "image/jpeg" : "image/png");
    json_object_set_int_member(
        image, "bufferView",
        mien_glb_add_view(writer->glb, g_bytes_get_data(file, NULL), g_bytes_get_size(file), MIEN_GLTF_NO_TARGET));
    JsonObject *texture = mien_glb_add(writer->glb, "textures", NULL);
    json_object_set_int_member(texture, "source", index);
    if (!is_file) {
        int sampler;
        JsonObject *clamped = mien_glb_add(writer->glb, "samplers", &sampler);
        json_object_set_int_member(clamped, "wrapS", CLAMP_TO_EDGE);
        json_object_set_int_member(clamped, "wrapT", CLAMP_TO_EDGE);
        json_object_set_int_member(texture, "sampler", sampler);
    }
    g_hash_table_insert(writer->textures, (gpointer)source, GINT_TO_POINTER(index + 1));
    return index;
}

static gboolean add_material(Writer *writer, const Primitive *primitive, GError **error)
{
    const MienTopology *topology = writer->mesh->topology;
    const MienScan *scan = writer->scan;
    gconstpointer source = primitive->udim > 0 ? mien_map_tile(writer->colour, primitive->udim) : NULL;
    if (scan && !source && topology->corner_uvs && primitive->material < scan->texture_count)
        source = scan->textures[primitive->material];
    int index, texture = source ? add_texture(writer, source, primitive->udim == 0, error) : 0;
    if (texture < 0)
        return FALSE;
    const char *name = topology->material_count > 0 ? topology->material_names[primitive->material] : "skin";
    g_autofree char *tiled = g_strdup_printf("%s.%d", name, primitive->udim);
    JsonObject *material = mien_glb_add(writer->glb, "materials", &index);
    json_object_set_int_member(primitive->json, "material", index);
    json_object_set_string_member(material, "name", primitive->udim > mien_udim_of((MienVec2){0}) ? tiled : name);

    MienFinish finish = primitive->is_skin ? MIEN_FINISH_SKIN : mien_finish_named(name);
    MienVec3 colour = topology->material_count > 0 ? topology->material_colours[primitive->material] : MIEN_CLAY_COLOUR;
    float factor[] = {1, 1, 1, looks[finish].opacity};
    for (int c = 0; c < 3 && !source && !(scan && scan->vertex_colours); c++)
        factor[c] = mien_clamp(mien_srgb_to_linear(((float *)&colour)[c]), 0, 1);
    JsonObject *surface = mien_member_add_object(material, "pbrMetallicRoughness");
    json_object_set_array_member(surface, "baseColorFactor", mien_json_floats(factor, 4));
    mien_member_set_float(surface, "metallicFactor", 0);
    mien_member_set_float(surface, "roughnessFactor", looks[finish].roughness);
    if (source)
        json_object_set_int_member(mien_member_add_object(surface, "baseColorTexture"), "index", texture);
    if (looks[finish].opacity < 1) {
        json_object_set_string_member(material, "alphaMode", "BLEND");
        json_object_set_boolean_member(material, "doubleSided", TRUE);
    }
    return TRUE;
}

/* The mesh's `values` at a primitive's vertices, times `factor`. */
static MienVec3 *gather(const Primitive *primitive, const MienVec3 *values, float factor)
{
    MienVec3 *gathered = g_new(MienVec3, primitive->vertices->len);
    for (guint i = 0; i < primitive->vertices->len; i++)
        gathered[i] = mien_scale(values[g_array_index(primitive->vertices, int, i)], factor);
    return gathered;
}

static void add_attributes(const Writer *writer, const Primitive *primitive)
{
    const MienTopology *topology = writer->mesh->topology;
    const int *vertices = (int *)primitive->vertices->data;
    int count = (int)primitive->vertices->len;
    JsonObject *attributes = mien_member_add_object(primitive->json, "attributes");
    g_autofree MienVec3 *points = gather(primitive, writer->mesh->points, writer->metres);
    g_autofree MienVec3 *normals = gather(primitive, writer->normals, 1);
    json_object_set_int_member(attributes, "POSITION",
                               mien_glb_add_floats(writer->glb, points, count, 3, MIEN_GLTF_VERTICES));
    json_object_set_int_member(attributes, "NORMAL",
                               mien_glb_add_floats(writer->glb, normals, count, 3, MIEN_GLTF_VERTICES));
    if (topology->corner_uvs) {
        g_autofree MienVec2 *uvs = g_new(MienVec2, count);
        MienVec2 origin = mien_udim_origin(primitive->udim);
        for (int i = 0; i < count; i++) {
            MienVec2 uv = topology->uvs[g_array_index(primitive->uvs, int, i)];
            uvs[i] = (MienVec2){uv.x - origin.x, 1 - (uv.y - origin.y)};
        }
        json_object_set_int_member(attributes, "TEXCOORD_0",
                                   mien_glb_add_floats(writer->glb, uvs, count, 2, MIEN_GLTF_VERTICES));
    }
    if (writer->scan && writer->scan->vertex_colours && writer->scan->texture_count == 0) {
        g_autofree float *colours = g_new(float, 3 * (gsize)count);
        for (gsize i = 0; i < (gsize)count; i++)
            for (int c = 0; c < 3; c++)
                colours[3 * i + c] =
                    fminf(mien_srgb_to_linear(writer->scan->vertex_colours[vertices[i]][c] / 255.0f), 1);
        json_object_set_int_member(attributes, "COLOR_0",
                                   mien_glb_add_floats(writer->glb, colours, count, 3, MIEN_GLTF_VERTICES));
    }
    json_object_set_int_member(
        primitive->json, "indices",
        mien_glb_add_indices(writer->glb, (int *)primitive->indices->data, (int)primitive->indices->len));
    mien_gltf_store_sources(writer->glb, primitive->json, vertices, count, primitive->material);
}

/* glTF wants every normal to be of unit length, even on a face with no area. */
static MienVec3 *unit_normals(const MienTopology *topology, const MienVec3 *points)
{
    MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, points, normals);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        if (!(fabsf(mien_length(normals[vertex]) - 1) < 1e-4f))
            normals[vertex] = (MienVec3){0, 0, 1};
    return normals;
}

static void add_target(const Writer *writer, int shape)
{
    const MienTopology *topology = writer->mesh->topology;
    const MienVec3 *offsets = mien_rig_shape(writer->rig, shape);
    g_autofree MienVec3 *posed = mien_mesh_copy_points(writer->mesh);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        posed[vertex] = mien_add(posed[vertex], offsets[vertex]);
    g_autofree MienVec3 *turns = unit_normals(topology, posed);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        MienVec3 turn = mien_subtract(turns[vertex], writer->normals[vertex]);
        turns[vertex] = mien_length(turn) > LEAST_TURN ? turn : (MienVec3){0};
    }
    for (guint i = 0; i < writer->primitives->len; i++) {
        const Primitive *primitive = primitive_at(writer, i);
        int count = (int)primitive->vertices->len;
        g_autofree MienVec3 *moves = gather(primitive, offsets, writer->metres), *normals = gather(primitive, turns, 1);
        JsonObject *target = mien_element_add_object(mien_member_ensure_array(primitive->json, "targets"));
        json_object_set_int_member(target, "POSITION", mien_glb_add_offsets(writer->glb, moves, count));
        json_object_set_int_member(target, "NORMAL", mien_glb_add_offsets(writer->glb, normals, count));
    }
}

static void add_channel(JsonObject *animation, const char *path, int times, int values)
{
    JsonArray *samplers = mien_member_ensure_array(animation, "samplers");
    JsonObject *channel = mien_element_add_object(mien_member_ensure_array(animation, "channels"));
    json_object_set_int_member(channel, "sampler", mien_element_count(samplers));
    JsonObject *target = mien_member_add_object(channel, "target"), *sampler = mien_element_add_object(samplers);
    json_object_set_int_member(target, "node", 0);
    json_object_set_string_member(target, "path", path);
    json_object_set_int_member(sampler, "input", times);
    json_object_set_int_member(sampler, "output", values);
}

static void add_animation(const Writer *writer, const MienTake *take)
{
    MienGlb *glb = writer->glb;
    int count = take->frame_count;
    g_autofree float *seconds = g_new0(float, count);
    for (int frame = 1; frame < count; frame++)
        seconds[frame] = fmaxf((float)(take->times[frame] - take->times[0]), nextafterf(seconds[frame - 1], INFINITY));
    int times = mien_glb_add_floats(glb, seconds, count, 1, MIEN_GLTF_NO_TARGET);
    JsonObject *animation = mien_glb_add(glb, "animations", NULL);
    json_object_set_string_member(animation, "name", "take");
    add_channel(animation, "weights", times,
                mien_glb_add_floats(glb, take->weights, count * take->channel_count, 1, MIEN_GLTF_NO_TARGET));
    if (!take->head)
        return;
    g_autofree MienQuaternion *rotations = g_new(MienQuaternion, count);
    g_autofree MienVec3 *offsets = g_new(MienVec3, count);
    MienQuaternion before = {.w = 1};
    for (int frame = 0; frame < count; frame++) {
        /* q and −q are one rotation, but blending from one to the other is a full turn. */
        MienQuaternion q = take->head[frame].rotation;
        float sign = q.x * before.x + q.y * before.y + q.z * before.z + q.w * before.w < 0 ? -1 : 1;
        rotations[frame] = before = (MienQuaternion){sign * q.x, sign * q.y, sign * q.z, sign * q.w};
        offsets[frame] = mien_scale(take->head[frame].offset, writer->metres);
    }
    add_channel(animation, "rotation", times, mien_glb_add_floats(glb, rotations, count, 4, MIEN_GLTF_NO_TARGET));
    add_channel(animation, "translation", times, mien_glb_add_floats(glb, offsets, count, 3, MIEN_GLTF_NO_TARGET));
}

/* A scene of one node, with an empty mesh. */
static JsonObject *add_head(MienGlb *glb)
{
    json_object_set_int_member(glb->root, "scene", 0);
    json_array_add_int_element(mien_member_ensure_array(mien_glb_add(glb, "scenes", NULL), "nodes"), 0);
    JsonObject *node = mien_glb_add(glb, "nodes", NULL), *mesh = mien_glb_add(glb, "meshes", NULL);
    json_object_set_string_member(node, "name", "head");
    json_object_set_int_member(node, "mesh", 0);
    json_object_set_string_member(mesh, "name", "head");
    return mesh;
}

GBytes *mien_gltf_encode(const MienMesh *mesh, const MienMap *colour, const MienTake *take, GError **error)
{
    g_autoptr(MienGlb) glb = mien_glb_new();
    g_autofree MienVec3 *normals = unit_normals(mesh->topology, mesh->points);
    g_autoptr(GArray) primitives = g_array_new(FALSE, FALSE, sizeof(Primitive));
    g_array_set_clear_func(primitives, clear_primitive);
    g_autoptr(GHashTable) textures = g_hash_table_new(NULL, NULL);
    const MienScan *scan = mien_value_is(mesh, &mien_scan_type) ? (const MienScan *)mesh : NULL;
    const MienRig *rig = mien_value_is(mesh, &mien_rig_type) ? (const MienRig *)mesh : NULL;
    Writer writer = {glb, mesh, scan, rig, colour, mien_mesh_millimetres(mesh) / 1000, normals, primitives, textures};
    JsonObject *head = add_head(glb);
    split_mesh(&writer);
    for (guint i = 0; i < primitives->len; i++) {
        Primitive *primitive = primitive_at(&writer, i);
        primitive->json = mien_element_add_object(mien_member_ensure_array(head, "primitives"));
        add_attributes(&writer, primitive);
        if (!add_material(&writer, primitive, error))
            return NULL;
    }
    if (rig && rig->shape_count > 0) {
        for (int shape = 0; shape < rig->shape_count; shape++)
            add_target(&writer, shape);
        json_object_set_array_member(mien_member_add_object(head, "extras"), "targetNames",
                                     mien_json_names(rig->shape_names, rig->shape_count));
        if (take && take->frame_count > 0)
            add_animation(&writer, take);
    }
    mien_gltf_store_original(glb, mesh, writer.metres);
    return mien_glb_finish(glb, error);
}

gboolean mien_gltf_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error)
{
    return mien_destination_write(destination, name, mien_gltf_encode(mesh, NULL, NULL, error), error);
}
