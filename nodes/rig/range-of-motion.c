/* Range of Motion: a take that goes through all that a rig can do. */
#include "core/rig/range.h"
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig to move.")},
    {"take", &mien_take_type, N_("Take"), N_("The rig's own range of motion, as weights."), MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"range", &mien_take_type, N_("Range of motion"), N_("A take of the rig's shapes.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(
        run, "range",
        mien_range_of_motion(mien_run_input(run, "rig"), mien_run_input(run, "take"), mien_run_progress(run), error));
}

const MienNodeType mien_node_range_of_motion = {
    .id = "range-of-motion",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Range of Motion"),
    .help = N_("Puts a take on the rig's shapes, and adds a pose for each shape and corrective that it leaves out. "
               "Without a take, it goes through them all."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
