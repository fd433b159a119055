#include "core/data/take.h"

#include "core/data/archive.h"

MienTake *mien_take_new(int frame_count, int marker_count, char *const *marker_names, int channel_count,
                        char *const *channel_names)
{
    MienTake *take = mien_value_new(&mien_take_type);
    take->frame_count = frame_count;
    take->marker_count = marker_count;
    take->channel_count = channel_count;
    take->times = g_new0(double, frame_count);
    take->marker_names = mien_names_copy(marker_names, marker_count);
    take->markers = g_new0(MienVec3, (gsize)frame_count * marker_count);
    take->channel_names = mien_names_copy(channel_names, channel_count);
    take->weights = g_malloc0_n((gsize)frame_count * channel_count, sizeof(float));
    return take;
}

MienTake *mien_take_copy(const MienTake *take)
{
    gsize frames = take->frame_count;
    MienTake *copy = mien_value_new(&mien_take_type);
    *copy = (MienTake){
        copy->value,
        take->frame_count,
        take->marker_count,
        take->channel_count,
        .times = g_memdup2(take->times, frames * sizeof *take->times),
        .marker_names = g_strdupv(take->marker_names),
        .markers = g_memdup2(take->markers, frames * take->marker_count * sizeof *take->markers),
        .millimetres = take->millimetres,
        .channel_names = g_strdupv(take->channel_names),
        .weights = g_memdup2(take->weights, frames * take->channel_count * sizeof *take->weights),
        .head = g_memdup2(take->head, frames * sizeof *take->head),
        .joint_count = take->joint_count,
        .joint_names = g_strdupv(take->joint_names),
        .joint_poses = g_memdup2(take->joint_poses, frames * take->joint_count * sizeof *take->joint_poses),
        .joints = mien_value_ref(take->joints),
    };
    return copy;
}

void mien_take_set_joints(MienTake *take, int joint_count, char *const *joint_names)
{
    g_auto(GStrv) before = take->joint_names;
    gsize pose_count = (gsize)take->frame_count * joint_count;
    take->joint_count = joint_count;
    take->joint_names = mien_names_copy(joint_names, joint_count);
    take->joint_poses = g_renew(MienJointPose, take->joint_poses, pose_count);
    for (gsize i = 0; i < pose_count; i++)
        take->joint_poses[i] = MIEN_JOINT_AT_REST;
}

MienJointPose *mien_take_pose_joints(const MienTake *take, int frame, const MienJoints *joints)
{
    if (!joints)
        return NULL;
    MienJointPose *poses = g_new(MienJointPose, joints->count);
    for (int joint = 0; joint < joints->count; joint++) {
        int own = mien_names_find(take->joint_names, take->joint_count, joints->names[joint]);
        poses[joint] = own >= 0 ? mien_take_joint_poses(take, frame)[own] : MIEN_JOINT_AT_REST;
    }
    return poses;
}

MienRig *mien_take_fit_rig(const MienTake *take, const MienRig *rig)
{
    if (!take || !take->joints || take->joints->vertex_count != rig->neutral.topology->vertex_count)
        return mien_value_ref(rig);
    MienRig *fitted = mien_rig_copy(rig);
    mien_rig_set_joints(fitted, take->joints);
    return fitted;
}

int mien_take_frame_at(const MienTake *take, double time)
{
    int low = 0, high = take->frame_count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (take->times[middle] <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void archive_take(gpointer value, MienArchive *archive)
{
    MienTake *take = value;
    mien_archive_count(archive, &take->frame_count);
    mien_archive_count(archive, &take->marker_count);
    mien_archive_count(archive, &take->channel_count);
    mien_archive_array(archive, &take->times, take->frame_count);
    mien_archive_names(archive, &take->marker_names, take->marker_count);
    mien_archive_array(archive, &take->markers, (gsize)take->frame_count * take->marker_count);
    mien_archive_field(archive, &take->millimetres);
    mien_archive_names(archive, &take->channel_names, take->channel_count);
    mien_archive_array(archive, &take->weights, (gsize)take->frame_count * take->channel_count);
    mien_archive_optional_array(archive, &take->head, take->frame_count);
    mien_archive_count(archive, &take->joint_count);
    mien_archive_names(archive, &take->joint_names, take->joint_count);
    mien_archive_array(archive, &take->joint_poses, (gsize)take->frame_count * take->joint_count);
    mien_archive_optional_value(archive, &take->joints, &mien_joints_type);
}

static void clear_take(gpointer value)
{
    MienTake *take = value;
    g_free(take->times);
    g_strfreev(take->marker_names);
    g_free(take->markers);
    g_strfreev(take->channel_names);
    g_free(take->weights);
    g_free(take->head);
    g_strfreev(take->joint_names);
    g_free(take->joint_poses);
    mien_value_unref(take->joints);
}

const MienType mien_take_type = {"take", N_("take"), NULL, sizeof(MienTake), clear_take, archive_take};
