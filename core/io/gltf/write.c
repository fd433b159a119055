#include "core/io/gltf/gltf.h"

#include "core/base/file.h"
#include "core/base/srgb.h"
#include "core/io/gltf/motion-write.h"
#include "core/io/gltf/original.h"
#include "core/io/image/image-file.h"
#include "core/io/rig/logic.h"
#include "core/io/rig/morph.h"
#include "core/io/rig/surfaces.h"

#define CLAMP_TO_EDGE 33071

/* The triangles of one surface. */
typedef struct {
    const MienSurfaceLook *look;
    GArray *indices;
    GArray *vertices, *uvs; /* the mesh's, for each vertex of the primitive */
    JsonObject *json;
    int texture;
} Primitive;

typedef struct {
    MienGlb *glb;
    const MienMesh *mesh;
    const MienSurfaces *surfaces;
    const MienSkeleton *skeleton;
    float metres;
    const MienVec3 *normals;
    Primitive *primitives;
} Writer;

/* A glTF vertex has one UV and one primitive, so a vertex of the mesh may have several copies, kept in a chain. */
typedef struct {
    int primitive, uv, index, older;
} Copy;

static void split_mesh(const Writer *writer)
{
    const MienTopology *topology = writer->mesh->topology;
    g_autoptr(GArray) copies = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(Copy)), 1);
    g_autofree int *newest = g_new0(int, topology->vertex_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        int which = writer->surfaces->of_face[mien_topology_triangle_face(topology, triangle)];
        const Primitive *primitive = &writer->primitives[which];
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

static int add_texture(MienGlb *glb, const MienSurfaceLook *look)
{
    int index;
    JsonObject *image = mien_glb_add(glb, "images", &index);
    gboolean is_jpeg = g_str_equal(mien_image_file_extension(look->texture), ".jpg");
    json_object_set_string_member(image, "mimeType", is_jpeg ? "image/jpeg" : "image/png");
    json_object_set_int_member(image, "bufferView",
                               mien_glb_add_view(glb, g_bytes_get_data(look->texture, NULL),
                                                 g_bytes_get_size(look->texture), MIEN_GLTF_NO_TARGET));
    JsonObject *texture = mien_glb_add(glb, "textures", NULL);
    json_object_set_int_member(texture, "source", index);
    if (look->udim > 0) {
        int sampler;
        JsonObject *clamped = mien_glb_add(glb, "samplers", &sampler);
        json_object_set_int_member(clamped, "wrapS", CLAMP_TO_EDGE);
        json_object_set_int_member(clamped, "wrapT", CLAMP_TO_EDGE);
        json_object_set_int_member(texture, "sampler", sampler);
    }
    return index;
}

static void add_material(const Writer *writer, int surface)
{
    Primitive *primitive = &writer->primitives[surface];
    const MienSurfaceLook *look = primitive->look;
    JsonObject *material = mien_glb_add(writer->glb, "materials", NULL);
    json_object_set_int_member(primitive->json, "material", surface);
    json_object_set_string_member(material, "name", look->name);
    JsonObject *shading = mien_member_add_object(material, "pbrMetallicRoughness");
    const float factor[] = {look->colour.x, look->colour.y, look->colour.z, look->opacity};
    json_object_set_array_member(shading, "baseColorFactor", mien_json_floats(factor, 4));
    mien_member_set_float(shading, "metallicFactor", 0);
    mien_member_set_float(shading, "roughnessFactor", look->roughness);
    if (look->texture) {
        int owner = mien_surfaces_texture_owner(writer->surfaces, surface);
        primitive->texture = owner == surface ? add_texture(writer->glb, look) : writer->primitives[owner].texture;
        json_object_set_int_member(mien_member_add_object(shading, "baseColorTexture"), "index", primitive->texture);
    }
    if (look->opacity < 1 || look->texture_has_alpha) {
        json_object_set_string_member(material, "alphaMode", "BLEND");
        json_object_set_boolean_member(material, "doubleSided", TRUE);
    }
    json_object_set_object_member(mien_member_add_object(material, "extras"), "mien",
                                  mien_surface_describe(look, writer->mesh->topology));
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
        MienVec2 origin = mien_udim_origin(primitive->look->udim);
        for (int i = 0; i < count; i++) {
            MienVec2 uv = topology->uvs[g_array_index(primitive->uvs, int, i)];
            uvs[i] = (MienVec2){uv.x - origin.x, 1 - (uv.y - origin.y)};
        }
        json_object_set_int_member(attributes, "TEXCOORD_0",
                                   mien_glb_add_floats(writer->glb, uvs, count, 2, MIEN_GLTF_VERTICES));
    }
    const MienScan *scan = mien_value_is(writer->mesh, &mien_scan_type) ? (const MienScan *)writer->mesh : NULL;
    if (scan && scan->vertex_colours && !primitive->look->texture) {
        g_autofree float *colours = g_new(float, 3 * (gsize)count);
        for (gsize i = 0; i < (gsize)count; i++)
            for (int c = 0; c < 3; c++)
                colours[3 * i + c] = fminf(mien_srgb_to_linear(scan->vertex_colours[vertices[i]][c] / 255.0f), 1);
        json_object_set_int_member(attributes, "COLOR_0",
                                   mien_glb_add_floats(writer->glb, colours, count, 3, MIEN_GLTF_VERTICES));
    }
    json_object_set_int_member(
        primitive->json, "indices",
        mien_glb_add_indices(writer->glb, (int *)primitive->indices->data, (int)primitive->indices->len));
    mien_gltf_add_bindings(writer->glb, writer->skeleton, attributes, vertices, count);
    mien_gltf_store_sources(writer->glb, primitive->json, vertices, count, primitive->look->material);
}

static void add_target(const Writer *writer, const MienRig *rig, int target)
{
    g_auto(MienMorph) morph = mien_morph(rig, target, writer->normals, FALSE);
    for (int i = 0; i < writer->surfaces->count; i++) {
        const Primitive *primitive = &writer->primitives[i];
        int count = (int)primitive->vertices->len;
        g_autofree MienVec3 *moves = gather(primitive, morph.offsets, writer->metres);
        g_autofree MienVec3 *turns = gather(primitive, morph.turns, 1);
        JsonObject *json = mien_element_add_object(mien_member_ensure_array(primitive->json, "targets"));
        json_object_set_int_member(json, "POSITION", mien_glb_add_offsets(writer->glb, moves, count));
        json_object_set_int_member(json, "NORMAL", mien_glb_add_offsets(writer->glb, turns, count));
    }
}

static void add_mesh(const Writer *writer)
{
    JsonObject *mesh = mien_glb_add(writer->glb, "meshes", NULL);
    json_object_set_string_member(mesh, "name", "head");
    split_mesh(writer);
    for (int i = 0; i < writer->surfaces->count; i++) {
        writer->primitives[i].json = mien_element_add_object(mien_member_ensure_array(mesh, "primitives"));
        add_attributes(writer, &writer->primitives[i]);
        add_material(writer, i);
    }
    if (writer->skeleton->target_count == 0)
        return;
    const MienRig *rig = (const MienRig *)writer->mesh;
    mien_rig_logic_store(rig, mien_gltf_add_extras(mesh));
    JsonArray *names = mien_member_ensure_array(mien_member_object(mesh, "extras"), "targetNames");
    for (int target = 0; target < mien_rig_target_count(rig); target++) {
        add_target(writer, rig, target);
        json_array_add_string_element(names, mien_rig_target_name(rig, target));
    }
}

static MienGlb *build(const MienAsset *asset, GError **error)
{
    const MienMesh *mesh = asset->mesh;
    g_autoptr(MienSurfaces) surfaces = mien_surfaces_new(asset, error);
    if (!surfaces)
        return NULL;
    g_autoptr(MienSkeleton) skeleton = mien_skeleton_new(asset);
    g_autofree MienVec3 *normals = mien_unit_normals(mesh->topology, mesh->points);
    g_autofree Primitive *primitives = g_new(Primitive, surfaces->count);
    for (int i = 0; i < surfaces->count; i++)
        primitives[i] = (Primitive){&surfaces->looks[i], g_array_new(FALSE, FALSE, sizeof(int)),
                                    g_array_new(FALSE, FALSE, sizeof(int)), g_array_new(FALSE, FALSE, sizeof(int))};
    Writer writer = {mien_glb_new(), mesh, surfaces, skeleton, mien_mesh_millimetres(mesh) / 1000, normals, primitives};
    add_mesh(&writer);
    mien_gltf_add_scene(writer.glb, skeleton, writer.metres);
    mien_gltf_store_original(writer.glb, mesh, writer.metres);
    for (int i = 0; i < surfaces->count; i++) {
        g_array_unref(primitives[i].indices);
        g_array_unref(primitives[i].vertices);
        g_array_unref(primitives[i].uvs);
    }
    return writer.glb;
}

GBytes *mien_gltf_encode(const MienMesh *mesh, const MienMap *colour, const MienTake *take, GError **error)
{
    g_autoptr(MienGlb) glb = build(&(MienAsset){(MienMesh *)mesh, (MienMap *)colour, (MienTake *)take}, error);
    return glb ? mien_glb_finish(glb, error) : NULL;
}

gboolean mien_gltf_write_asset(const MienAsset *asset, const MienDestination *destination, const char *name,
                               GError **error)
{
    if (!mien_path_has_suffix(name, ".gltf"))
        return mien_destination_write(destination, name,
                                      mien_gltf_encode(asset->mesh, asset->colour, asset->take, error), error);
    g_autoptr(MienGlb) glb = build(asset, error);
    g_autofree char *stem = mien_path_stem(name), *buffer_name = g_strconcat(stem, ".bin", NULL);
    return glb &&
           mien_destination_write(destination, buffer_name, g_bytes_new(glb->buffer->str, glb->buffer->len), error) &&
           mien_destination_write(destination, name, mien_glb_finish_apart(glb, buffer_name), error);
}

gboolean mien_gltf_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error)
{
    return mien_gltf_write_asset(&(MienAsset){(MienMesh *)mesh}, destination, name, error);
}
