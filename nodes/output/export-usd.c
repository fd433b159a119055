/* Export USD: the finished face, for film pipelines. */
#include "core/data/performance.h"
#include "core/io/usd/usd.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The rig, with its take and colour.")},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "rig.usda"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_export_performance(run, mien_usd_write, FALSE, error);
}

const MienNodeType mien_node_export_usd = {
    .id = "export-usd",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export USD"),
    .help = N_("Writes a UsdSkel .usda file with the rig's polygons, shapes and joints and the take as animation, and "
               "its textures beside it."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
