/* Export Coefficients: the regions' coefficients as a table. */
#include "nodes/output/writing.h"
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_COEFFICIENTS_INPUT,
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "coefficients.csv"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autofree char *name = mien_run_export_name(run);
    return mien_run_export(
        run, name, mien_coefficients_encode(mien_run_input(run, "coefficients"), mien_run_progress(run), error), error);
}

const MienNodeType mien_node_export_coefficients = {
    .id = "export-coefficients",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Coefficients"),
    .help = N_("Writes a CSV file with a row for each frame of the range of motion and each region that moves in it, "
               "and a column for each scan."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
