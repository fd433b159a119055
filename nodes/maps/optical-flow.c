/* Optical Flow: how each pixel of one picture has moved in another. */
#include "core/data/map.h"
#include "core/graph/run.h"
#include "core/image/flow.h"

static const MienPort inputs[] = {
    {"from", &mien_map_type, N_("From"), N_("The first picture.")},
    {"to", &mien_map_type, N_("To"), N_("The second, of the same size.")},
    {0},
};

static const MienPort outputs[] = {
    {"flow", &mien_map_type, N_("Flow"),
     N_("For each pixel of the first, its motion to the right and down, in pixels.")},
    {0},
};

static const MienParameter parameters[] = {
    {"smoothness", MIEN_PARAMETER_NUMBER, N_("Smoothness"),
     N_("Raise it for noisy pictures; lower it for small moving parts."), .initial = 1, .minimum = 0.05, .maximum = 50,
     .slider_minimum = 0.25, .slider_maximum = 5},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienMap *from = mien_run_input(run, "from"), *to = mien_run_input(run, "to");
    g_autoptr(MienMap) flow = mien_value_new(&mien_map_type);
    for (int i = 0; i < from->tile_count; i++) {
        MienTile tile = from->tiles[i];
        /* Two single pictures are compared whatever their numbers, as frames 1001 and 1002 of a sequence must be. */
        const MienImage *second =
            from->tile_count == 1 && to->tile_count == 1 ? to->tiles[0].image : mien_map_tile(to, tile.udim);
        if (!second)
            return mien_fail(error, MIEN_ERROR_INPUT, _("The second picture has no tile %d. Give both the same tiles."),
                             tile.udim);
        g_autoptr(MienImage) image = mien_optical_flow(tile.image, second, (float)mien_run_number(run, "smoothness"),
                                                       mien_run_progress(run), error);
        if (!image)
            return FALSE;
        mien_map_add_tile(flow, tile.udim, image);
    }
    return mien_run_output(run, "flow", g_steal_pointer(&flow));
}

const MienNodeType mien_node_optical_flow = {
    .id = "optical-flow",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Optical Flow"),
    .help = N_("Finds how each pixel of one picture has moved in another, even where the light has changed."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
