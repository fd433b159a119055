/* Export Weights: a solved take as a table. */
#include "core/io/take/weights-csv.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"take", &mien_take_type, N_("Take"), N_("A take of weights.")},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "weights.csv"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autofree char *name = mien_run_export_name(run);
    return mien_run_export(run, name, mien_weights_encode(mien_run_input(run, "take"), error), error);
}

const MienNodeType mien_node_export_weights = {
    .id = "export-weights",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Weights"),
    .help = N_("Writes a CSV file with a row for each frame: its number, its time, the weight of each shape and the "
               "head's pose."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
