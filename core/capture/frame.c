#include "core/capture/frame.h"

#include "core/data/archive.h"

MienCapturedFrame *mien_captured_frame_new(const MienRig *rig, const MienTake *take, const MienFootage *footage,
                                           const MienCameras *cameras, GError **error)
{
    if (!rig->joints || !take->head || take->millimetres <= 0 || cameras->millimetres != take->millimetres) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("Wire in the rig and the takes from Marker Bones, and the cameras from Match Cameras."));
        return NULL;
    }
    g_autoptr(MienCapturedFrame) frame = mien_value_new(&mien_captured_frame_type);
    mien_mesh_init(&frame->mesh, rig->neutral.topology, mien_mesh_copy_points(&rig->neutral));
    g_autofree MienJointPose *poses = mien_take_pose_joints(take, footage->frame, rig->joints);
    mien_joints_apply(rig->joints, poses, frame->mesh.points);

    MienHeadPose head = take->head[footage->frame];
    MienTransform to_stage = mien_transform_from_quaternion(head.rotation, head.offset);
    MienTransform to_head = mien_transform_invert(&to_stage);
    frame->bones = mien_locators_new();
    frame->markers = mien_locators_new();
    for (int i = 0; i < take->marker_count; i++)
        mien_locators_set(frame->markers, take->marker_names[i],
                          mien_transform_point(&to_head, mien_take_markers(take, footage->frame)[i]));
    frame->cameras = mien_cameras_new();
    frame->cameras->millimetres = cameras->millimetres;
    frame->cameras->marker_mm = cameras->marker_mm;
    for (int i = 0; i < footage->camera_count; i++) {
        int found = mien_cameras_find(cameras, footage->cameras[i], error);
        if (found < 0)
            return NULL;
        MienCalibration moved = mien_calibration_moved(&cameras->calibrations[found], &to_stage);
        mien_cameras_add(frame->cameras, footage->cameras[i], &moved);
    }
    return g_steal_pointer(&frame);
}

static void archive_frame(gpointer value, MienArchive *archive)
{
    MienCapturedFrame *frame = value;
    mien_archive_value(archive, &frame->cameras, &mien_cameras_type);
    mien_archive_value(archive, &frame->markers, &mien_locators_type);
    mien_archive_value(archive, &frame->bones, &mien_locators_type);
}

static void clear_frame(gpointer value)
{
    MienCapturedFrame *frame = value;
    mien_value_unref(frame->cameras);
    mien_value_unref(frame->markers);
    mien_value_unref(frame->bones);
}

const MienType mien_captured_frame_type = {"captured-frame",          N_("captured frame"), &mien_mesh_type,
                                           sizeof(MienCapturedFrame), clear_frame,          archive_frame};
