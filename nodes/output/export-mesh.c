/* Export Mesh: a mesh file for each item. */
#include "core/io/mesh/mesh-file.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"mesh", &mien_mesh_type, N_("Mesh"), N_("A mesh, a scan or a wrap, or a set of them.")},
    {0},
};

static const MienChoice formats[] = {{"obj", N_("OBJ")},
                                     {"ply", N_("PLY")},
                                     {"stl", N_("STL")},
                                     {"glb", N_("glTF")},
                                     {"fbx", N_("FBX")},
                                     {"usda", N_("USD")},
                                     {0}};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "meshes"},
    {"format", MIEN_PARAMETER_CHOICE, N_("Format"),
     N_("OBJ, FBX and USD keep the vertex order, polygons, UVs and materials. PLY has no materials, glTF no quads, and "
        "STL is bare triangles."),
     .choices = formats},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienDestination destination = mien_run_destination(run);
    g_autofree char *stem = mien_run_stem(run, "mesh");
    g_autofree char *name = g_strconcat(stem, ".", formats[mien_run_integer(run, "format")].id, NULL);
    return mien_mesh_file_write(mien_run_input(run, "mesh"), &destination, name, error);
}

const MienNodeType mien_node_export_mesh = {
    .id = "export-mesh",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Mesh"),
    .help = N_("Writes each mesh under its own name, with its materials and locators."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
