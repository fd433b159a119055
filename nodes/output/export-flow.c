/* Export Flow: optical flow as a .flo file. */
#include "core/data/map.h"
#include "core/io/image/flo.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"flow", &mien_map_type, N_("Flow"), N_("The result of Optical Flow.")},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "flow.flo"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienMap *flow = mien_run_input(run, "flow");
    g_autofree char *name = mien_run_export_name(run);
    return mien_run_export(run, name, mien_flo_encode(flow->tiles[0].image, error), error);
}

const MienNodeType mien_node_export_flow = {
    .id = "export-flow",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Flow"),
    .help = N_("Writes optical flow in Middlebury's .flo format. Of several tiles it writes the first."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
