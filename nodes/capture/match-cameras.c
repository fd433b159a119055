/* Match Cameras: checks a calibration against the markers, and matches the cameras' colour. */
#include "core/capture/matching.h"
#include "nodes/capture/filming.h"

static const MienPort inputs[] = {
    {"cameras", &mien_cameras_type, N_("Cameras"), N_("Calibrated to the origin and the axes of the marker takes.")},
    {"footage", &mien_footage_type, N_("Footage"), N_("Its first frame is used."), MIEN_PORT_NEUTRAL},
    {"rig", &mien_rig_type, N_("Rig"), N_("From Marker Bones.")},
    {"takes", &mien_take_type, N_("Takes"), N_("From Marker Bones."), MIEN_PORT_SET},
    {0},
};

static const MienPort outputs[] = {
    {"cameras", &mien_cameras_type, N_("Cameras"), N_("In the rig's unit, each with its colour's gain.")},
    {0},
};

static const MienParameter parameters[] = {
    {"marker_size", MIEN_PARAMETER_NUMBER, N_("Marker size"),
     N_("How wide the markers are. They are looked for in every picture, and painted out. Set 0 if they do not show."),
     "mm", 2.5, .maximum = 20, .slider_maximum = 6},
    {"match_colour", MIEN_PARAMETER_BOOLEAN, N_("Match colour"),
     N_("Gives every camera the exposure and white balance of the key camera."), .initial = TRUE},
    {"key_camera", MIEN_PARAMETER_TEXT, N_("Key camera"),
     N_("The camera whose colour is right. If empty, the one that sees the markers best.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienFootage *footage = mien_run_input(run, "footage");
    g_autoptr(MienTake) take = mien_run_filmed_take(run, footage, error);
    MienMatchOptions options = {(float)mien_run_number(run, "marker_size"), mien_run_boolean(run, "match_colour"),
                                mien_run_text(run, "key_camera")};
    return take &&
           mien_run_output(run, "cameras",
                           mien_match_cameras(mien_run_input(run, "cameras"), footage, mien_run_input(run, "rig"), take,
                                              &options, mien_run_progress(run), error));
}

const MienNodeType mien_node_match_cameras = {
    .id = "match-cameras",
    .version = 1,
    .family = N_("Capture"),
    .label = N_("Match Cameras"),
    .help = N_("Checks that each camera shows the markers where its calibration puts them, and matches the cameras' "
               "colour where they see the same skin."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
