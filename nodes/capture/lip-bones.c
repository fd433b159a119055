/* Lip Bones: the head in each frame of the footage, with the bones that the artist has keyed. */
#include "core/capture/lips.h"
#include "nodes/capture/filming.h"

static const MienPort inputs[] = {
    {"footage", &mien_footage_type, N_("Footage"), N_("The frames to pose, and the pictures to key over.")},
    {"cameras", &mien_cameras_type, N_("Cameras"), N_("From Match Cameras.")},
    {"rig", &mien_rig_type, N_("Rig"), N_("From Marker Bones.")},
    {"takes", &mien_take_type, N_("Takes"), N_("From Marker Bones."), MIEN_PORT_SET},
    {0},
};

static const MienPort outputs[] = {
    {"frames", &mien_captured_frame_type, N_("Frames"), N_("The head in each frame, without its own motion.")},
    {0},
};

static const MienParameter parameters[] = {
    {"reach", MIEN_PARAMETER_NUMBER, N_("Reach"),
     N_("How far along the skin a keyed bone acts, where no marker is nearer."), "mm", 25, .minimum = 2, .maximum = 100,
     .slider_minimum = 5, .slider_maximum = 50},
    {MIEN_LIP_PARAMETER, MIEN_PARAMETER_DATA, N_("Keyed bones"), N_("View this node to add bones and key them.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienFootage *footage = mien_run_input(run, "footage");
    const MienRig *rig = mien_run_input(run, "rig");
    g_autoptr(MienTake) take = mien_run_filmed_take(run, footage, error);
    g_autoptr(MienCapturedFrame) frame =
        take ? mien_captured_frame_new(rig, take, footage, mien_run_input(run, "cameras"), error) : NULL;
    return frame &&
           mien_lips_apply(frame, rig, footage, mien_run_data(run, MIEN_LIP_PARAMETER),
                           (float)mien_run_number(run, "reach"), error) &&
           mien_run_output(run, "frames", g_steal_pointer(&frame));
}

const MienNodeType mien_node_lip_bones = {
    .id = "lip-bones",
    .version = 1,
    .family = N_("Capture"),
    .label = N_("Lip Bones"),
    .help = N_("Poses the head for each frame of the footage. Bones that you key over the camera's picture shape what "
               "no marker can sit on, such as the inner lips."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
