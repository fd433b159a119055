#include "core/io/usd/usd.h"

#include "core/base/srgb.h"
#include "core/data/scan.h"
#include "core/io/rig/morph.h"
#include "core/io/rig/surfaces.h"
#include "core/io/usd/skel.h"

#define MATERIALS "/head/materials"

static void write_header(MienUsda *usda, const MienMesh *mesh, const MienSkeleton *skeleton)
{
    mien_usda_line(usda, "(");
    usda->depth++;
    mien_usda_line(usda, "defaultPrim = \"head\"");
    mien_usda_line(usda, "upAxis = \"Y\"");
    mien_usda_tuple(mien_usda_line(usda, "metersPerUnit = "), &(float){mien_mesh_millimetres(mesh) / 1000}, 1);
    if (skeleton->frame_count > 0) {
        mien_usda_line(usda, "startTimeCode = 0");
        mien_usda_number(mien_usda_line(usda, "endTimeCode = "),
                         mien_skeleton_frame_number(skeleton, skeleton->frame_count - 1));
        mien_usda_number(mien_usda_line(usda, "timeCodesPerSecond = "), skeleton->rate);
        mien_usda_number(mien_usda_line(usda, "framesPerSecond = "), skeleton->rate);
    }
    usda->depth--;
    mien_usda_line(usda, ")\n");
}

/* A shader that reads one of the mesh's primvars. */
static void write_primvar_reader(MienUsda *usda, const char *primvar, const char *type)
{
    mien_usda_begin(usda, "def Shader \"%s\"", primvar);
    mien_usda_line(usda, "uniform token info:id = \"UsdPrimvarReader_%s\"", type);
    mien_usda_line(usda, "string inputs:varname = \"%s\"", primvar);
    mien_usda_line(usda, "%s outputs:result", type);
    mien_usda_end(usda);
}

/* Textures repeat, so each UDIM tile shows its own material's whole image. */
static void write_texture(MienUsda *usda, const char *material, const char *file)
{
    write_primvar_reader(usda, "st", "float2");
    mien_usda_begin(usda, "def Shader \"colour\"");
    mien_usda_line(usda, "uniform token info:id = \"UsdUVTexture\"");
    mien_usda_line(usda, "asset inputs:file = @./%s@", file);
    mien_usda_line(usda, "token inputs:sourceColorSpace = \"sRGB\"");
    mien_usda_line(usda, "float2 inputs:st.connect = <" MATERIALS "/%s/st.outputs:result>", material);
    mien_usda_line(usda, "token inputs:wrapS = \"repeat\"");
    mien_usda_line(usda, "token inputs:wrapT = \"repeat\"");
    mien_usda_line(usda, "float3 outputs:rgb");
    mien_usda_line(usda, "float outputs:a");
    mien_usda_end(usda);
}

/* `file` is NULL for a surface without a texture. */
static void write_material(MienUsda *usda, const MienSurfaceLook *look, const char *name, const char *file,
                           gboolean has_vertex_colours)
{
    mien_usda_begin(usda, "def Material \"%s\"", name);
    mien_usda_line(usda, "token outputs:surface.connect = <" MATERIALS "/%s/surface.outputs:surface>", name);
    mien_usda_begin(usda, "def Shader \"surface\"");
    mien_usda_line(usda, "uniform token info:id = \"UsdPreviewSurface\"");
    if (file || has_vertex_colours)
        mien_usda_line(usda, "color3f inputs:diffuseColor.connect = <" MATERIALS "/%s/%s>", name,
                       file ? "colour.outputs:rgb" : "displayColor.outputs:result");
    else
        mien_usda_tuple(mien_usda_line(usda, "color3f inputs:diffuseColor = "), (const float *)&look->colour, 3);
    if (look->texture_has_alpha)
        mien_usda_line(usda, "float inputs:opacity.connect = <" MATERIALS "/%s/colour.outputs:a>", name);
    else
        mien_usda_tuple(mien_usda_line(usda, "float inputs:opacity = "), &look->opacity, 1);
    mien_usda_tuple(mien_usda_line(usda, "float inputs:roughness = "), &look->roughness, 1);
    mien_usda_line(usda, "token outputs:surface");
    mien_usda_end(usda);
    if (file)
        write_texture(usda, name, file);
    else if (has_vertex_colours)
        write_primvar_reader(usda, "displayColor", "float3");
    mien_usda_end(usda);
}

static void write_vertex_colours(MienUsda *usda, const MienScan *scan)
{
    gsize count = scan->mesh.topology->vertex_count;
    g_autofree float *light = g_new(float, 3 * count);
    for (gsize vertex = 0; vertex < count; vertex++)
        for (int c = 0; c < 3; c++)
            light[3 * vertex + c] = mien_srgb_to_linear(scan->vertex_colours[vertex][c] / 255.0f);
    mien_usda_floats(mien_usda_line(usda, "color3f[] primvars:displayColor = "), light, count, 3);
    g_string_append(usda->text, " (interpolation = \"vertex\")");
}

static void write_geometry(MienUsda *usda, const MienMesh *mesh, const MienVec3 *normals)
{
    const MienTopology *topology = mesh->topology;
    MienVec3 bounds[2];
    mien_mesh_bounds(mesh, &bounds[0], &bounds[1]);
    g_autofree int *sizes = g_new(int, topology->face_count);
    for (int face = 0; face < topology->face_count; face++)
        sizes[face] = topology->face_starts[face + 1] - topology->face_starts[face];
    mien_usda_line(usda, "uniform token subdivisionScheme = \"none\"");
    mien_usda_floats(mien_usda_line(usda, "float3[] extent = "), bounds, 2, 3);
    mien_usda_integers(mien_usda_line(usda, "int[] faceVertexCounts = "), sizes, topology->face_count);
    mien_usda_integers(mien_usda_line(usda, "int[] faceVertexIndices = "), topology->corner_vertices,
                       topology->corner_count);
    mien_usda_floats(mien_usda_line(usda, "point3f[] points = "), mesh->points, topology->vertex_count, 3);
    mien_usda_floats(mien_usda_line(usda, "normal3f[] normals = "), normals, topology->vertex_count, 3);
    g_string_append(usda->text, " (interpolation = \"vertex\")");
    if (!topology->corner_uvs)
        return;
    mien_usda_floats(mien_usda_line(usda, "texCoord2f[] primvars:st = "), topology->uvs, topology->uv_count, 2);
    g_string_append(usda->text, " (interpolation = \"faceVarying\")");
    mien_usda_integers(mien_usda_line(usda, "int[] primvars:st:indices = "), topology->corner_uvs,
                       topology->corner_count);
}

static void write_subsets(MienUsda *usda, const MienSurfaces *surfaces, int face_count, char *const *names)
{
    mien_usda_line(usda, "rel material:binding = <" MATERIALS "/%s>", names[0]);
    if (surfaces->count == 1)
        return;
    mien_usda_line(usda, "uniform token subsetFamily:materialBind:familyType = \"partition\"");
    g_autofree int *faces = g_new(int, face_count);
    for (int surface = 0; surface < surfaces->count; surface++) {
        int count = 0;
        for (int face = 0; face < face_count; face++)
            if (surfaces->of_face[face] == surface)
                faces[count++] = face;
        mien_usda_begin(usda, "def GeomSubset \"%s\" (prepend apiSchemas = [\"MaterialBindingAPI\"])", names[surface]);
        mien_usda_line(usda, "uniform token elementType = \"face\"");
        mien_usda_line(usda, "uniform token familyName = \"materialBind\"");
        mien_usda_integers(mien_usda_line(usda, "int[] indices = "), faces, count);
        mien_usda_line(usda, "rel material:binding = <" MATERIALS "/%s>", names[surface]);
        mien_usda_end(usda);
    }
}

static GBytes *encode(const MienAsset *asset, const MienSurfaces *surfaces, const char *file_name)
{
    const MienMesh *mesh = asset->mesh;
    g_autoptr(MienSkeleton) skeleton = mien_skeleton_new(asset);
    gboolean is_skinned = mien_value_is(mesh, &mien_rig_type) || skeleton->moves_head;
    gboolean has_colours = mien_value_is(mesh, &mien_scan_type) && ((const MienScan *)mesh)->vertex_colours;
    MienUsda usda = {g_string_new("#usda 1.0")};
    write_header(&usda, mesh, skeleton);
    mien_usda_begin(&usda, "def %s \"head\" (kind = \"component\")", is_skinned ? "SkelRoot" : "Xform");
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    mien_usda_begin(&usda, "def Scope \"materials\"");
    for (int surface = 0; surface < surfaces->count; surface++) {
        const MienSurfaceLook *look = &surfaces->looks[surface];
        g_autofree char *file = look->texture ? mien_surfaces_texture_name(surfaces, surface, file_name) : NULL;
        write_material(&usda, look, mien_usda_add_name(names, look->name), file, has_colours);
    }
    mien_usda_end(&usda);
    if (is_skinned)
        mien_usd_write_skeleton(&usda, mesh, skeleton);

    mien_usda_begin(&usda, "def Mesh \"face\" (prepend apiSchemas = [\"MaterialBindingAPI\"%s])",
                    is_skinned ? ", \"SkelBindingAPI\"" : "");
    g_autofree MienVec3 *normals = mien_unit_normals(mesh->topology, mesh->points);
    write_geometry(&usda, mesh, normals);
    if (has_colours)
        write_vertex_colours(&usda, (const MienScan *)mesh);
    write_subsets(&usda, surfaces, mesh->topology->face_count, (char **)names->pdata);
    if (is_skinned)
        mien_usd_write_binding(&usda, mesh, skeleton, normals, names);
    mien_usda_end(&usda);
    mien_usda_end(&usda);
    return g_string_free_to_bytes(g_string_append_c(usda.text, '\n'));
}

gboolean mien_usd_write(const MienAsset *asset, const MienDestination *destination, const char *name, GError **error)
{
    g_autoptr(MienSurfaces) surfaces = mien_surfaces_new(asset, error);
    for (int surface = 0; surfaces && surface < surfaces->count; surface++) {
        GBytes *texture = surfaces->looks[surface].texture;
        if (!texture || mien_surfaces_texture_owner(surfaces, surface) != surface)
            continue;
        g_autofree char *file = mien_surfaces_texture_name(surfaces, surface, name);
        if (!mien_destination_write(destination, file, g_bytes_ref(texture), error))
            return FALSE;
    }
    return surfaces && mien_destination_write(destination, name, encode(asset, surfaces, name), error);
}
