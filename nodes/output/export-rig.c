/* Export Rig: a rig folder. */
#include "core/io/rig-folder.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig to write.")},
    {0},
};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "rig"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienDestination destination = mien_run_destination(run);
    return mien_rig_folder_write(mien_run_input(run, "rig"), &destination, error);
}

const MienNodeType mien_node_export_rig = {
    .id = "export-rig",
    .version = 2,
    .family = N_("Output"),
    .label = N_("Export Rig"),
    .help = N_(
        "Writes a rig as a folder of OBJ files, with its logic and joints in rig.json, which Rig Import reads back."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
