/* Landmark Fit: a rig fitted to 2D tracks. */
#include "core/camera/landmark-fit.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("A template or the actor's own rig. Tracks are matched to its locators.")},
    {"tracks", &mien_tracks_type, N_("Tracks"), N_("Landmarks as one or more cameras see them.")},
    {"cameras", &mien_cameras_type, N_("Cameras"), N_("Their calibration. One camera can do without."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Take"), N_("Weights, the head's pose and the landmarks in 3D, in each frame.")},
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig with the proportions of the tracked face.")},
    {0},
};

static const MienParameter parameters[] = {
    {"likeness", MIEN_PARAMETER_NUMBER, N_("Likeness"),
     N_("How far the rig takes the tracked face's proportions. Set 0 for the actor's own rig."), .initial = 1,
     .maximum = 3},
    {"neutral_frame", MIEN_PARAMETER_INTEGER, N_("Neutral frame"),
     N_("A frame, counted from 0, in which the face is at rest. At −1 the rest is told from the whole take."),
     .initial = -1, .minimum = -1, .maximum = 10000000, .slider_minimum = -1, .slider_maximum = 300},
    {"smoothing", MIEN_PARAMETER_NUMBER, N_("Smoothing"),
     N_("Steadies the weights and the head. Quick moves, such as blinks, stay sharp."), .initial = 1, .maximum = 100,
     .slider_maximum = 5},
    {"sparsity", MIEN_PARAMETER_NUMBER, N_("Sparsity"), N_("Prefers few shapes to many that cancel one another."),
     .initial = 1, .maximum = 1000, .slider_maximum = 20},
    {"confidence", MIEN_PARAMETER_NUMBER, N_("Least confidence"),
     N_("What the tracker is less sure of counts as a gap."), .initial = 0.5, .maximum = 1},
    {"width", MIEN_PARAMETER_INTEGER, N_("Picture width"),
     N_("Of an uncalibrated camera. At 0, the camera is taken to point at the face."), "px", .maximum = 65535,
     .slider_maximum = 4096},
    {"height", MIEN_PARAMETER_INTEGER, N_("Picture height"),
     N_("Of an uncalibrated camera. At 0, the camera is taken to point at the face."), "px", .maximum = 65535,
     .slider_maximum = 4096},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienLandmarkOptions options = {
        .likeness = (float)mien_run_number(run, "likeness"),
        .smoothing = (float)mien_run_number(run, "smoothing"),
        .sparsity = (float)mien_run_number(run, "sparsity"),
        .confidence = (float)mien_run_number(run, "confidence"),
        .neutral_frame = mien_run_integer(run, "neutral_frame"),
        .width = mien_run_integer(run, "width"),
        .height = mien_run_integer(run, "height"),
    };
    g_autoptr(MienRig) face = NULL;
    MienTake *take = mien_landmark_fit(mien_run_input(run, "rig"), mien_run_input(run, "tracks"),
                                       mien_run_input(run, "cameras"), &options, &face, mien_run_progress(run), error);
    return mien_run_output(run, "take", take) && mien_run_output(run, "rig", g_steal_pointer(&face));
}

const MienNodeType mien_node_landmark_fit = {
    .id = "landmark-fit",
    .version = 2,
    .family = N_("Capture"),
    .label = N_("Landmark Fit"),
    .help = N_("Fits a rig to 2D landmark tracks: the face's proportions once, and its weights and head pose in every "
               "frame."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
