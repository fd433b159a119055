/* Project Colour. */
#include "nodes/maps/map-node.h"

static const MienParameter parameters[] = {
    MIEN_MAP_NODE_PARAMETERS,
    MIEN_MAP_NODE_DEPTH,
    {"match_exposure", MIEN_PARAMETER_BOOLEAN, N_("Match exposure"),
     N_("Brings each scan to the neutral's brightness and white balance."), .initial = TRUE},
    {"remove_dots", MIEN_PARAMETER_BOOLEAN, N_("Remove dots"),
     N_("Paints out the dots on the skin that have a locator.")},
    {"dot_radius", MIEN_PARAMETER_NUMBER, N_("Dot radius"),
     N_("The radius that is painted out: a dot's, and a little more."), "mm", 3, .minimum = 0.5, .maximum = 15,
     .slider_minimum = 1, .slider_maximum = 6},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienMapOptions options = mien_map_node_options(run, mien_run_integer(run, "depth"), 0);
    MienColourOptions colour = {
        .neutral = mien_run_neutral_output(run, "map"),
        .match_exposure = mien_run_boolean(run, "match_exposure"),
        .dot_radius_mm = mien_run_boolean(run, "remove_dots") ? (float)mien_run_number(run, "dot_radius") : 0,
    };
    MienMap *map = mien_project_colour(mien_run_input(run, "scan"), mien_run_input(run, "wrap"), &options, &colour,
                                       mien_run_progress(run), error);
    return mien_run_output(run, "map", map);
}

const MienNodeType mien_node_project_colour = {
    .id = "project-colour",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Project Colour"),
    .help = N_("Carries the scan's colour into the template's UVs. What an expression's scan lacks is filled from the "
               "neutral."),
    .flags = MIEN_NODE_NEUTRAL_FIRST,
    .inputs = mien_map_node_inputs,
    .outputs = mien_map_node_outputs,
    .parameters = parameters,
    .run = run,
};
