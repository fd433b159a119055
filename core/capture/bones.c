#include "core/capture/bones.h"

#include "core/capture/footage.h"
#include "core/capture/loose-parts.h"
#include "core/capture/softening.h"
#include "core/capture/steadying.h"
#include "core/geometry/skinning.h"

#define RATE_TOLERANCE 0.005

static gboolean check_takes(const GPtrArray *takes, const char *const *names, double frame_rate, GError **error)
{
    double first_rate = mien_take_mean_rate(takes->pdata[0]);
    for (guint i = 0; i < takes->len; i++) {
        const MienTake *take = takes->pdata[i];
        double rate = mien_take_mean_rate(take);
        if (take->marker_count == 0 || take->frame_count == 0)
            return mien_fail(error, MIEN_ERROR_INPUT, _("The take “%s” has no markers. Choose TRC or C3D files."),
                             names[i]);
        if (frame_rate == 0 && rate * first_rate > 0 && fabs(rate / first_rate - 1) > RATE_TOLERANCE)
            return mien_fail(
                error, MIEN_ERROR_INPUT,
                _("The frame rates do not match: the take “%s” has %.4g frames a second, and “%s” has %.4g. "
                  "Set Frame rate to the footage's, and all are resampled to it."),
                names[i], rate, names[0], first_rate);
    }
    return TRUE;
}

/* `from_markers` turns the markers' motions into the offsets of the bones, which are the rig's first joints. */
static void pose_take(MienTake *take, const MienRig *rig, const MienJoints *bones, const float *from_markers)
{
    int count = bones->count;
    g_autofree int *markers = g_new(int, count);
    g_autofree MienVec3 *motions = g_new(MienVec3, count);
    for (int i = 0; i < count; i++)
        markers[i] = mien_names_find(take->marker_names, take->marker_count, bones->names[i]);
    mien_take_set_joints(take, rig->joints->count, rig->joints->names);
    for (int frame = 0; frame < take->frame_count; frame++) {
        MienTransform to_head = mien_take_to_head(take, frame);
        MienJointPose *poses = mien_take_joint_poses(take, frame);
        for (int i = 0; i < count; i++)
            motions[i] = mien_subtract(mien_transform_point(&to_head, mien_take_markers(take, frame)[markers[i]]),
                                       bones->pivots[i]);
        for (int bone = 0; bone < count; bone++)
            for (int i = 0; i < count; i++)
                poses[bone].offset =
                    mien_add_scaled(poses[bone].offset, motions[i], from_markers[(gsize)bone * count + i]);
        if (rig->joints->count > count)
            poses[count] = mien_jaw_pose(&rig->neutral, rig->joints, motions, take->millimetres);
    }
}

MienRig *mien_marker_bones(const MienMesh *head, GPtrArray *takes, const char *const *names,
                           const MienBoneOptions *options, MienProgress *progress, GError **error)
{
    g_auto(MienSeating) seating = {0};
    if (!check_takes(takes, names, options->frame_rate, error) ||
        !mien_seat_markers(head, takes, names, options, &seating, progress, error))
        return NULL;
    for (guint i = 0; i < takes->len; i++) {
        g_autoptr(MienTake) source = takes->pdata[i];
        takes->pdata[i] = mien_take_conform(source, &seating, options->frame_rate);
    }
    if (!mien_progress_step(progress, 0.3, error) || !mien_takes_find_head(takes, names, &seating, progress, error))
        return NULL;
    g_autoptr(MienJoints) bones = mien_skin_to_markers(head, seating.on_skin, options->reach_mm / seating.millimetres);
    g_autofree float *from_markers = mien_soften_joints(bones, head, seating.millimetres, error);
    if (!from_markers)
        return NULL;
    g_autoptr(MienRig) rig = mien_rig_new(head, 0, NULL);
    rig->joints = mien_skin_loose_parts(head, bones);
    for (guint i = 0; i < takes->len; i++) {
        if (!mien_progress_step(progress, 0.5 + 0.5 * i / takes->len, error))
            return NULL;
        pose_take(takes->pdata[i], rig, bones, from_markers);
    }
    mien_progress_figure(progress, "marker_bones", bones->count);
    return g_steal_pointer(&rig);
}
