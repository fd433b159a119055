/* Mocap Solve: a take as the weights of a rig's shapes. */
#include "core/graph/run.h"
#include "core/mocap/retarget.h"
#include "core/mocap/solve.h"
#include "core/render/stage.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig to drive. Markers are matched to its locators by name.")},
    {"take", &mien_take_type, N_("Take"),
     N_("Markers in any unit and orientation, or weights with names like the shapes'.")},
    {0},
};

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Take"), N_("A weight for each shape, and the head's pose, in each frame.")},
    {0},
};

static const MienParameter parameters[] = {
    {"smoothing", MIEN_PARAMETER_NUMBER, N_("Smoothing"),
     N_("Steadies the weights solved from markers. Quick moves, such as blinks, stay sharp."), .initial = 1,
     .maximum = 100, .slider_maximum = 5},
    {"sparsity", MIEN_PARAMETER_NUMBER, N_("Sparsity"), N_("Prefers few shapes to many that cancel one another."),
     .initial = 1, .maximum = 1000, .slider_maximum = 20},
    {"symmetry", MIEN_PARAMETER_NUMBER, N_("Symmetry"),
     N_("Where the markers cannot tell, a shape follows its twin on the other side of the face."), .initial = 1,
     .maximum = 100, .slider_maximum = 5},
    {"limit", MIEN_PARAMETER_NUMBER, N_("Highest weight"), N_("Above 1, shapes may be pushed beyond their sculpts."),
     .initial = 1, .minimum = 0.1, .maximum = 2},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    const MienTake *take = mien_run_input(run, "take");
    MienProgress *progress = mien_run_progress(run);
    MienMocapOptions options = {(float)mien_run_number(run, "smoothing"), (float)mien_run_number(run, "sparsity"),
                                (float)mien_run_number(run, "symmetry"), (float)mien_run_number(run, "limit")};
    if (rig->shape_count == 0)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The rig has no shapes to drive. Choose a rig with shapes."));
    if (take->channel_count == 0)
        return mien_run_output(run, "take", mien_mocap_solve(rig, take, &options, progress, error));
    MienTransform upright = mien_stage_mesh(&rig->neutral);
    return mien_run_output(run, "take", mien_take_retarget(take, rig, &upright, options.heaviest, progress, error));
}

const MienNodeType mien_node_mocap_solve = {
    .id = "mocap-solve",
    .version = 1,
    .family = N_("Animate"),
    .label = N_("Mocap Solve"),
    .help = N_("Finds the weights that make a rig follow a take, apart from the head's motion. Gaps and spikes in the "
               "markers are bridged. A take of weights is matched by name."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
