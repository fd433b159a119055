/* A written FBX file: its settings, its one mesh and the mesh's materials. */
#include "core/base/file.h"
#include "core/io/fbx/fbx.h"
#include "core/io/fbx/writer.h"
#include "core/io/locators-json.h"
#include "core/io/rig/logic.h"
#include "core/io/rig/morph.h"
#include "core/io/rig/surfaces.h"

#define UV_SET "map1"
#define CUSTOM_RATE 14

static int time_mode(double rate)
{
    static const struct {
        double rate;
        int mode;
    } modes[] = {{120, 1}, {100, 2}, {60, 3}, {50, 4}, {48, 5}, {30, 6}, {25, 10}, {24, 11}};
    for (gsize i = 0; i < G_N_ELEMENTS(modes); i++)
        if (modes[i].rate == rate)
            return modes[i].mode;
    return CUSTOM_RATE;
}

static void write_settings(MienFbxOutput *output, const MienSkeleton *skeleton)
{
    static const struct {
        const char *name;
        int value;
    } axes[] = {{"UpAxis", 1},    {"UpAxisSign", 1},    {"FrontAxis", 2},      {"FrontAxisSign", 1},
                {"CoordAxis", 0}, {"CoordAxisSign", 1}, {"OriginalUpAxis", 1}, {"OriginalUpAxisSign", 1}};
    mien_fbx_begin(output, "GlobalSettings", "");
    mien_fbx_put(output, "Version", "I", 1000);
    mien_fbx_begin(output, "Properties70", "");
    for (gsize i = 0; i < G_N_ELEMENTS(axes); i++)
        mien_fbx_put(output, "P", "SSSSI", axes[i].name, "int", "Integer", "", axes[i].value);
    mien_fbx_put(output, "P", "SSSSD", "UnitScaleFactor", "double", "Number", "", 1.0);
    mien_fbx_put(output, "P", "SSSSD", "OriginalUnitScaleFactor", "double", "Number", "", 1.0);
    mien_fbx_put(output, "P", "SSSSI", "TimeMode", "enum", "", "", time_mode(skeleton->rate));
    mien_fbx_put(output, "P", "SSSSL", "TimeSpanStart", "KTime", "Time", "", (gint64)0);
    mien_fbx_put(output, "P", "SSSSL", "TimeSpanStop", "KTime", "Time", "", mien_fbx_last_tick(skeleton));
    mien_fbx_put(output, "P", "SSSSD", "CustomFrameRate", "double", "Number", "", skeleton->rate);
    mien_fbx_end(output);
    mien_fbx_end(output);

    mien_fbx_begin(output, "Documents", "");
    mien_fbx_put(output, "Count", "I", 1);
    mien_fbx_begin(output, "Document", "LSS", (gint64)1, "", "Scene");
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSS", "SourceObject", "object", "", "");
    mien_fbx_put(output, "P", "SSSSS", "ActiveAnimStackName", "KString", "", "",
                 skeleton->frame_count > 0 ? MIEN_FBX_TAKE : "");
    mien_fbx_end(output);
    mien_fbx_put(output, "RootNode", "L", (gint64)0);
    mien_fbx_end(output);
    mien_fbx_end(output);
    mien_fbx_begin(output, "References", "");
    mien_fbx_end(output);
}

static void write_take_list(MienFbxOutput *output, const MienSkeleton *skeleton)
{
    mien_fbx_begin(output, "Takes", "");
    mien_fbx_put(output, "Current", "S", skeleton->frame_count > 0 ? MIEN_FBX_TAKE : "");
    if (skeleton->frame_count > 0) {
        mien_fbx_begin(output, "Take", "S", MIEN_FBX_TAKE);
        mien_fbx_put(output, "FileName", "S", MIEN_FBX_TAKE ".tak");
        mien_fbx_put(output, "LocalTime", "LL", (gint64)0, mien_fbx_last_tick(skeleton));
        mien_fbx_put(output, "ReferenceTime", "LL", (gint64)0, mien_fbx_last_tick(skeleton));
        mien_fbx_end(output);
    }
    mien_fbx_end(output);
}

/* Adds `type` to `types`, the elements that the mesh's one layer has. */
static void begin_element(MienFbxOutput *output, GPtrArray *types, const char *type, const char *name,
                          const char *mapping, const char *reference)
{
    g_ptr_array_add(types, (gpointer)type);
    mien_fbx_begin(output, type, "I", 0);
    mien_fbx_put(output, "Version", "I", g_str_has_suffix(type, "Smoothing") ? 102 : 101);
    mien_fbx_put(output, "Name", "S", name);
    mien_fbx_put(output, "MappingInformationType", "S", mapping);
    mien_fbx_put(output, "ReferenceInformationType", "S", reference);
}

static void write_colours(MienFbxOutput *output, GPtrArray *types, const MienScan *scan)
{
    const MienTopology *topology = scan->mesh.topology;
    gsize count = 4 * (gsize)topology->vertex_count;
    g_autofree float *levels = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        levels[i] = i % 4 < 3 ? scan->vertex_colours[i / 4][i % 4] : G_MAXUINT8;
    begin_element(output, types, "LayerElementColor", "colour", "ByPolygonVertex", "IndexToDirect");
    mien_fbx_put_floats(output, "Colors", levels, count, 1.0 / G_MAXUINT8);
    mien_fbx_put_list(output, "ColorIndex", 'i', topology->corner_vertices, topology->corner_count);
    mien_fbx_end(output);
}

static void write_layer(const MienFbxWriter *writer, const MienSurfaces *surfaces)
{
    MienFbxOutput *output = writer->output;
    const MienMesh *mesh = writer->asset->mesh;
    const MienTopology *topology = mesh->topology;
    g_autoptr(GPtrArray) types = g_ptr_array_new();
    begin_element(output, types, "LayerElementNormal", "", "ByVertice", "Direct");
    mien_fbx_put_floats(output, "Normals", writer->normals, 3 * (gsize)topology->vertex_count, 1);
    mien_fbx_end(output);
    /* One smoothing group: Unreal warns of a mesh with none. */
    g_autofree int *groups = g_new(int, topology->face_count);
    for (int face = 0; face < topology->face_count; face++)
        groups[face] = 1;
    begin_element(output, types, "LayerElementSmoothing", "", "ByPolygon", "Direct");
    mien_fbx_put_list(output, "Smoothing", 'i', groups, topology->face_count);
    mien_fbx_end(output);
    if (mien_value_is(mesh, &mien_scan_type) && ((MienScan *)mesh)->vertex_colours)
        write_colours(output, types, (MienScan *)mesh);
    if (topology->corner_uvs) {
        begin_element(output, types, "LayerElementUV", UV_SET, "ByPolygonVertex", "IndexToDirect");
        mien_fbx_put_floats(output, "UV", topology->uvs, 2 * (gsize)topology->uv_count, 1);
        mien_fbx_put_list(output, "UVIndex", 'i', topology->corner_uvs, topology->corner_count);
        mien_fbx_end(output);
    }
    begin_element(output, types, "LayerElementMaterial", "", "ByPolygon", "IndexToDirect");
    mien_fbx_put_list(output, "Materials", 'i', surfaces->of_face, topology->face_count);
    mien_fbx_end(output);

    mien_fbx_begin(output, "Layer", "I", 0);
    mien_fbx_put(output, "Version", "I", 100);
    for (guint i = 0; i < types->len; i++) {
        mien_fbx_begin(output, "LayerElement", "");
        mien_fbx_put(output, "Type", "S", types->pdata[i]);
        mien_fbx_put(output, "TypedIndex", "I", 0);
        mien_fbx_end(output);
    }
    mien_fbx_end(output);
}

static gint64 write_mesh(const MienFbxWriter *writer, const MienSurfaces *surfaces, const char *name)
{
    MienFbxOutput *output = writer->output;
    const MienTopology *topology = writer->asset->mesh->topology;
    g_autofree int *corners = g_memdup2(topology->corner_vertices, topology->corner_count * sizeof(int));
    for (int face = 1; face <= topology->face_count; face++)
        corners[topology->face_starts[face] - 1] = ~corners[topology->face_starts[face] - 1];
    gint64 mesh = mien_fbx_begin_object(output, MIEN_FBX_GEOMETRY, name, "Geometry", "Mesh");
    mien_fbx_put(output, "GeometryVersion", "I", 124);
    mien_fbx_put_floats(output, "Vertices", writer->asset->mesh->points, 3 * (gsize)topology->vertex_count,
                        writer->centimetres);
    mien_fbx_put_list(output, "PolygonVertexIndex", 'i', corners, topology->corner_count);
    write_layer(writer, surfaces);
    mien_fbx_end(output);
    return mesh;
}

static gint64 write_model(const MienFbxWriter *writer, const char *name)
{
    MienFbxOutput *output = writer->output;
    const MienMesh *mesh = writer->asset->mesh;
    g_autoptr(JsonObject) notes = json_object_new();
    mien_member_set_float(notes, "millimetres", mien_mesh_millimetres(mesh));
    if (mien_value_is(mesh, &mien_rig_type))
        mien_rig_logic_store((MienRig *)mesh, notes);
    json_object_set_object_member(notes, "locators", mien_locators_to_json(mesh->locators));
    gint64 model = mien_fbx_begin_object(output, MIEN_FBX_MODEL, name, "Model", "Mesh");
    mien_fbx_put(output, "Version", "I", 232);
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSI", "InheritType", "enum", "", "", 1);
    mien_fbx_put(output, "P", "SSSSI", "DefaultAttributeIndex", "int", "Integer", "", 0);
    mien_fbx_put_notes(output, notes);
    mien_fbx_end(output);
    mien_fbx_put(output, "Shading", "C", TRUE);
    mien_fbx_put(output, "Culling", "S", "CullingOff");
    mien_fbx_end(output);
    return model;
}

/* A texture shows a "video", which holds the image file. */
static gint64 write_texture(MienFbxOutput *output, GBytes *image, const char *file)
{
    g_autofree char *name = mien_path_stem(file);
    gint64 video = mien_fbx_begin_object(output, MIEN_FBX_VIDEO, name, "Video", "Clip");
    mien_fbx_put(output, "Type", "S", "Clip");
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSS", "Path", "KString", "XRefUrl", "", file);
    mien_fbx_end(output);
    mien_fbx_put(output, "UseMipMap", "I", 0);
    mien_fbx_put(output, "Filename", "S", file);
    mien_fbx_put(output, "RelativeFilename", "S", file);
    mien_fbx_put(output, "Content", "R", image);
    mien_fbx_end(output);
    gint64 texture = mien_fbx_begin_object(output, MIEN_FBX_TEXTURE, name, "Texture", "");
    mien_fbx_put(output, "Type", "S", "TextureVideoClip");
    mien_fbx_put(output, "Version", "I", 202);
    mien_fbx_put(output, "TextureName", "N", name, "Texture");
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSS", "UVSet", "KString", "", "", UV_SET);
    mien_fbx_put(output, "P", "SSSSI", "UseMaterial", "bool", "", "", 1);
    mien_fbx_end(output);
    mien_fbx_put(output, "Media", "N", name, "Video");
    mien_fbx_put(output, "FileName", "S", file);
    mien_fbx_put(output, "RelativeFilename", "S", file);
    mien_fbx_end(output);
    mien_fbx_connect(output, video, texture, NULL);
    return texture;
}

static gint64 write_material(MienFbxOutput *output, const MienSurfaceLook *look, const MienTopology *topology)
{
    /* Programs that have roughness take it as 1 − √shininess / 10. */
    double shininess = pow(10 * (1 - look->roughness), 2);
    g_autoptr(JsonObject) description = mien_surface_describe(look, topology);
    gint64 material = mien_fbx_begin_object(output, MIEN_FBX_MATERIAL, look->name, "Material", "");
    mien_fbx_put(output, "Version", "I", 102);
    mien_fbx_put(output, "ShadingModel", "S", "phong");
    mien_fbx_put(output, "MultiLayer", "I", 0);
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSDDD", "DiffuseColor", "Color", "", "A", (double)look->colour.x,
                 (double)look->colour.y, (double)look->colour.z);
    mien_fbx_put(output, "P", "SSSSD", "DiffuseFactor", "Number", "", "A", 1.0);
    mien_fbx_put(output, "P", "SSSSDDD", "AmbientColor", "Color", "", "A", 0.0, 0.0, 0.0);
    mien_fbx_put(output, "P", "SSSSD", "SpecularFactor", "Number", "", "A", 0.25);
    mien_fbx_put(output, "P", "SSSSD", "Shininess", "double", "Number", "", shininess);
    mien_fbx_put(output, "P", "SSSSD", "ShininessExponent", "Number", "", "A", shininess);
    mien_fbx_put(output, "P", "SSSSD", "ReflectionFactor", "Number", "", "A", 0.0);
    mien_fbx_put(output, "P", "SSSSDDD", "TransparentColor", "Color", "", "A", 1.0, 1.0, 1.0);
    mien_fbx_put(output, "P", "SSSSD", "TransparencyFactor", "Number", "", "A", 1.0 - look->opacity);
    mien_fbx_put(output, "P", "SSSSD", "Opacity", "double", "Number", "", (double)look->opacity);
    mien_fbx_put_notes(output, description);
    mien_fbx_end(output);
    mien_fbx_end(output);
    return material;
}

static void write_materials(const MienFbxWriter *writer, const MienSurfaces *surfaces, const char *file_name)
{
    MienFbxOutput *output = writer->output;
    g_autofree gint64 *textures = g_new0(gint64, surfaces->count);
    for (int surface = 0; surface < surfaces->count; surface++) {
        const MienSurfaceLook *look = &surfaces->looks[surface];
        gint64 material = write_material(output, look, writer->asset->mesh->topology);
        mien_fbx_connect(output, material, writer->model, NULL);
        if (!look->texture)
            continue;
        int owner = mien_surfaces_texture_owner(surfaces, surface);
        g_autofree char *file = mien_surfaces_texture_name(surfaces, surface, file_name);
        if (owner == surface)
            textures[owner] = write_texture(output, look->texture, file);
        mien_fbx_connect(output, textures[owner], material, "DiffuseColor");
        if (look->texture_has_alpha)
            mien_fbx_connect(output, textures[owner], material, "TransparentColor");
    }
}

gboolean mien_fbx_write(const MienAsset *asset, const MienDestination *destination, const char *name, GError **error)
{
    const MienMesh *mesh = asset->mesh;
    g_autoptr(MienSurfaces) surfaces = mien_surfaces_new(asset, error);
    if (!surfaces)
        return FALSE;
    g_autoptr(MienSkeleton) skeleton = mien_skeleton_new(asset);
    g_autofree MienVec3 *normals = mien_unit_normals(mesh->topology, mesh->points);
    g_autoptr(MienFbxOutput) output = mien_fbx_output_new();
    MienFbxWriter writer = {output, asset, skeleton, normals, mien_mesh_millimetres(mesh) / 10.0};
    write_settings(output, skeleton);
    mien_fbx_begin_objects(output);
    g_autofree char *model_name = mien_name_make_unique("face", skeleton->names, skeleton->count);
    writer.model = write_model(&writer, model_name);
    writer.mesh = write_mesh(&writer, surfaces, model_name);
    mien_fbx_connect(output, writer.model, 0, NULL);
    mien_fbx_connect(output, writer.mesh, writer.model, NULL);
    write_materials(&writer, surfaces, name);
    if (skeleton->frame_count > 0)
        mien_fbx_write_take(&writer);
    if (skeleton->target_count > 0)
        mien_fbx_write_shapes(&writer);
    /* Unreal takes shapes only on a skinned mesh, so every rig has at least the head's bone. */
    if (mien_value_is(mesh, &mien_rig_type) || skeleton->moves_head)
        mien_fbx_write_skin(&writer);
    mien_fbx_end_objects(output);
    write_take_list(output, skeleton);
    return mien_destination_write(destination, name, mien_fbx_finish(output, error), error);
}
