/* Export Textures: PCA textures for a game. */
#include "core/io/basis-folder.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"basis", &mien_basis_type, N_("Textures"), N_("The result of PCA Compress.")},
    {0},
};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "textures"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienDestination destination = mien_run_destination(run);
    return mien_basis_folder_write(mien_run_input(run, "basis"), &destination, error);
}

const MienNodeType mien_node_export_textures = {
    .id = "export-textures",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Textures"),
    .help = N_("Writes the base, the components and the regions as PNG files, with a manifest that holds each "
               "expression's weights."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
