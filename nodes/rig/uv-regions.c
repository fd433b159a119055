/* UV Regions: overlapping regions from a grid over the UVs. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig whose moving skin is divided.")},
    {0},
};

static const MienPort outputs[] = {
    {"regions", &mien_grid_type, N_("Regions"), N_("Shown as their cells.")},
    {0},
};

static const MienParameter parameters[] = {
    MIEN_GRID_PARAMETERS,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienGrid *grid = mien_grid_new(mien_run_input(run, "rig"), mien_run_integer(run, "grid"),
                                   (float)mien_run_number(run, "region_size"));
    mien_progress_figure(mien_run_progress(run), "region_count", grid->count);
    return mien_run_output(run, "regions", grid);
}

const MienNodeType mien_node_uv_regions = {
    .id = "uv-regions",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("UV Regions"),
    .help = N_("Divides the skin by a grid in each UV tile. The regions overlap, so that no seam shows. A mesh without "
               "UVs is divided by distance."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
