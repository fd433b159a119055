/* Bake Normals. */
#include "nodes/maps/map-node.h"

static const MienParameter parameters[] = {
    MIEN_MAP_NODE_PARAMETERS,
    MIEN_MAP_NODE_DEPTH,
    MIEN_MAP_NODE_SMOOTHING(0.2),
    {"flip_green", MIEN_PARAMETER_BOOLEAN, N_("Flip green"),
     N_("Points green down the image, as DirectX and Unreal expect.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienMapOptions options =
        mien_map_node_options(run, mien_run_integer(run, "depth"), mien_run_number(run, "smoothing"));
    MienMap *map = mien_bake_normal(mien_run_input(run, "scan"), mien_run_input(run, "wrap"), &options,
                                    mien_run_boolean(run, "flip_green"), mien_run_progress(run), error);
    return mien_run_output(run, "map", map);
}

const MienNodeType mien_node_bake_normal = {
    .id = "bake-normal",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Bake Normals"),
    .help = N_("Bakes the scan's fine shape as tangent-space normals, in glTF's convention."),
    .inputs = mien_map_node_inputs,
    .outputs = mien_map_node_outputs,
    .parameters = parameters,
    .run = run,
};
