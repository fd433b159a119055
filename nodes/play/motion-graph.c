/* Motion Graph: clips joined into states that a game can trigger. */
#include "core/graph/run.h"
#include "core/motion/build.h"

static const MienPort inputs[] = {
    {"clips", &mien_clips_type, N_("Clips"), N_("An actor's takes, in one basis.")},
    {0},
};

static const MienPort outputs[] = {
    {"motion", &mien_motion_type, N_("Motion"), N_("The states and their transitions. View it to play and edit them.")},
    {0},
};

static const MienParameter parameters[] = {
    {"blend", MIEN_PARAMETER_NUMBER, N_("Blend"),
     N_("How long a transition takes, unless it is edited. One that has far to go takes longer, so that it never "
        "pops."),
     "s", .initial = 0.2, .maximum = 10, .slider_maximum = 1},
    {"edits", MIEN_PARAMETER_DATA, N_("Edits"),
     N_("The trims, loops, transitions and triggers that are changed in the viewer. The rest are suggested.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "motion",
                           mien_motion_build(mien_run_input(run, "clips"), mien_run_data(run, "edits"),
                                             (float)mien_run_number(run, "blend"), mien_run_progress(run), error));
}

const MienNodeType mien_node_motion_graph = {
    .id = "motion-graph",
    .version = 2,
    .family = N_("Play"),
    .label = N_("Motion Graph"),
    .help = N_("Makes a state of each take, with a trigger, and finds where the takes loop and join most smoothly."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
