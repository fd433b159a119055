/* Export glTF: the finished face, for game engines and 3D programs. */
#include "core/data/performance.h"
#include "core/io/gltf/gltf.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The rig, with its take and colour.")},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "rig.glb"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_export_performance(run, mien_gltf_write_asset, FALSE, error);
}

const MienNodeType mien_node_export_gltf = {
    .id = "export-gltf",
    .version = 2,
    .family = N_("Output"),
    .label = N_("Export glTF"),
    .help = N_("Writes a .glb or .gltf file, in metres, with named morph targets, joints, the neutral's texture and "
               "the take as animation."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
