/* Bake Displacement. */
#include "nodes/maps/map-node.h"

static const MienParameter parameters[] = {
    MIEN_MAP_NODE_PARAMETERS,
    MIEN_MAP_NODE_SMOOTHING(0.2),
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienMapOptions options = mien_map_node_options(run, MIEN_DEPTH_FLOAT, mien_run_number(run, "smoothing"));
    MienMap *map = mien_bake_displacement(mien_run_input(run, "scan"), mien_run_input(run, "wrap"), &options,
                                          mien_run_progress(run), error);
    return mien_run_output(run, "map", map);
}

const MienNodeType mien_node_bake_displacement = {
    .id = "bake-displacement",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Bake Displacement"),
    .help = N_("Bakes how far the scan lies above the smoothed wrap, in millimetres, as floats."),
    .inputs = mien_map_node_inputs,
    .outputs = mien_map_node_outputs,
    .parameters = parameters,
    .run = run,
};
