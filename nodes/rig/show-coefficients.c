/* Show Coefficients: which scans each region draws on, in one frame. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_COEFFICIENTS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"sources", &mien_mask_type, N_("Sources"), N_("A colour for each of the scans that count most.")},
    {0},
};

static const MienParameter parameters[] = {
    {"frame", MIEN_PARAMETER_INTEGER, N_("Frame"), N_("A frame of the range of motion, from 0."), .initial = 3,
     .maximum = 1e7, .slider_maximum = 500},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "sources",
                           mien_coefficients_show(mien_run_input(run, "coefficients"), mien_run_integer(run, "frame"),
                                                  mien_run_progress(run), error));
}

const MienNodeType mien_node_show_coefficients = {
    .id = "show-coefficients",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Show Coefficients"),
    .help = N_("Colours the skin by the scans that match one frame of the range of motion there."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
