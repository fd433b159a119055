/* Bake Occlusion. */
#include "nodes/maps/map-node.h"

static const MienParameter parameters[] = {
    MIEN_MAP_NODE_PARAMETERS,
    MIEN_MAP_NODE_DEPTH,
    MIEN_MAP_NODE_SMOOTHING(0.6),
    {"rays", MIEN_PARAMETER_INTEGER, N_("Rays"), N_("Rays from each vertex. More are smoother and slower."), NULL, 48,
     .minimum = 4, .maximum = 4096, .slider_minimum = 16, .slider_maximum = 256},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienMapOptions options =
        mien_map_node_options(run, mien_run_integer(run, "depth"), mien_run_number(run, "smoothing"));
    MienMap *map = mien_bake_occlusion(mien_run_input(run, "scan"), mien_run_input(run, "wrap"), &options,
                                       mien_run_integer(run, "rays"), mien_run_progress(run), error);
    return mien_run_output(run, "map", map);
}

const MienNodeType mien_node_bake_occlusion = {
    .id = "bake-occlusion",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Bake Occlusion"),
    .help = N_("Bakes ambient occlusion: the shade that the head casts on itself, and that of the scan's wrinkles."),
    .inputs = mien_map_node_inputs,
    .outputs = mien_map_node_outputs,
    .parameters = parameters,
    .run = run,
};
