/* Mocap Solve: a take as the weights of a rig's shapes. */
#include "core/graph/run.h"
#include "core/mocap/eyes.h"
#include "core/mocap/retarget.h"
#include "core/mocap/solve.h"
#include "core/render/stage.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig to drive.")},
    {"take", &mien_take_type, N_("Take"),
     N_("Markers in any unit and orientation, or weights with names like the shapes'.")},
    {"matches", &mien_matches_type, N_("Matches"),
     N_("The markers' places, from Match Markers. Without them, they are found in the same way."), MIEN_PORT_OPTIONAL},
    {"regions", &mien_mask_type, N_("Regions"), N_("Painted regions to solve apart, a layer each."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Take"),
     N_("A weight for each shape, and the poses of the head and the joints, in each frame.")},
    {0},
};

static const MienChoice touch_ups[] = {
    [MIEN_TOUCH_UP_NONE] = {"none", N_("None")},
    [MIEN_TOUCH_UP_LIDS_AND_LIPS] = {"lids-and-lips", N_("Lids and lips")},
    [MIEN_TOUCH_UP_ALL] = {"all", N_("Every marker")},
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
    {"split", MIEN_PARAMETER_NUMBER, N_("Six-channel split"),
     N_("Keeps opposed shapes, such as brows up and brows down, from cancelling. 0 turns it off."), .initial = 1,
     .maximum = 10000, .slider_maximum = 20},
    {"limit", MIEN_PARAMETER_NUMBER, N_("Highest weight"), N_("Above 1, shapes may be pushed beyond their sculpts."),
     .initial = 1, .minimum = 0.1, .maximum = 2},
    {"region_count", MIEN_PARAMETER_INTEGER, N_("Regions"),
     N_("Above 1, each region of the face is solved from its own markers, so that a fault in one stays there."),
     .initial = 1, .minimum = 1, .maximum = 16},
    {"neutral_frame", MIEN_PARAMETER_INTEGER, N_("Neutral frame"),
     N_("The frame, from 0, in which the performer's face is at rest. At −1 one is chosen, unless the face is the "
        "rig's."),
     .initial = -1, .minimum = -1, .maximum = G_MAXINT, .slider_minimum = -1, .slider_maximum = 1000},
    {"own_face", MIEN_PARAMETER_BOOLEAN, N_("Always the rig's face"),
     N_("Takes the rig's neutral for the performer's, however far the markers sit from their places.")},
    {"joints", MIEN_PARAMETER_CHOICE, N_("Joints"), N_("Which markers get a joint, to carry what the shapes miss."),
     .initial = MIEN_TOUCH_UP_LIDS_AND_LIPS, .choices = touch_ups},
    {"gaze", MIEN_PARAMETER_BOOLEAN, N_("Gaze"),
     N_("Turns the eyeballs, by the take's eye angles or its eyeLook weights."), .initial = TRUE},
    {0},
};

static MienTake *solve_markers(MienRun *run, const MienRig *rig, const MienTake *take, GError **error)
{
    const MienMatches *matches = mien_run_input(run, "matches");
    MienMocapOptions options = {
        .smoothing = (float)mien_run_number(run, "smoothing"),
        .sparsity = (float)mien_run_number(run, "sparsity"),
        .symmetry = (float)mien_run_number(run, "symmetry"),
        .heaviest = (float)mien_run_number(run, "limit"),
        .split = (float)mien_run_number(run, "split"),
        .touch_up = mien_run_integer(run, "joints"),
        .region_count = mien_run_integer(run, "region_count"),
        .painted_regions = mien_run_input(run, "regions"),
        .is_own_face = mien_run_boolean(run, "own_face"),
        .has_neutral_frame = mien_run_integer(run, "neutral_frame") >= 0,
        .neutral_frame = mien_run_integer(run, "neutral_frame"),
    };
    return matches ? mien_mocap_solve_matched(rig, take, matches, &options, mien_run_progress(run), error)
                   : mien_mocap_solve(rig, take, &options, mien_run_progress(run), error);
}

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    const MienTake *take = mien_run_input(run, "take");
    if (rig->shape_count == 0)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The rig has no shapes to drive. Choose a rig with shapes."));
    MienTransform upright = mien_stage_mesh(&rig->neutral);
    MienTake *solved = take->channel_count == 0
                           ? solve_markers(run, rig, take, error)
                           : mien_take_retarget(take, rig, &upright, (float)mien_run_number(run, "limit"),
                                                mien_run_progress(run), error);
    if (solved && mien_run_boolean(run, "gaze"))
        mien_take_add_gaze(solved, take, rig, &upright);
    return mien_run_output(run, "take", solved);
}

const MienNodeType mien_node_mocap_solve = {
    .id = "mocap-solve",
    .version = 2,
    .family = N_("Animate"),
    .label = N_("Mocap Solve"),
    .help = N_("Finds the weights that make a rig follow a take, apart from the head's motion. Gaps, spikes and "
               "swapped markers are mended. A take of weights is matched by name."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
