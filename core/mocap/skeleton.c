#include "core/mocap/skeleton.h"

/* In millimetres. */
#define HAIR 0.3f

/* Takes the place of the smallest share, if that is smaller. */
static void add_influence(MienInfluences *influences, int joint, float share)
{
    int least = 0;
    for (int i = 1; i < MIEN_MOST_INFLUENCES; i++)
        least = influences->shares[i] < influences->shares[least] ? i : least;
    if (share > influences->shares[least]) {
        influences->joints[least] = joint;
        influences->shares[least] = share;
    }
}

/* −1 if most of it stays with the head. */
static int main_joint(const MienInfluences *influences)
{
    for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
        if (influences->shares[i] > 0.5f)
            return influences->joints[i];
    return -1;
}

/* `numbers` has the new number of each added joint, or −1 for one that `old` has. */
static void share_skin(MienJoints *merged, const MienJoints *old, const MienJoints *added, const int *numbers)
{
    g_autofree float *firmest = g_new0(float, merged->count);
    for (int vertex = 0; vertex < merged->vertex_count; vertex++) {
        const MienInfluences *had = &old->influences[vertex], *gets = &added->influences[vertex];
        float left = 1;
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++) {
            int joint = numbers[gets->joints[i]];
            if (joint < 0)
                continue;
            add_influence(&merged->influences[vertex], joint, gets->shares[i]);
            left -= gets->shares[i];
            merged->parents[joint] = gets->shares[i] > firmest[joint] ? main_joint(had) : merged->parents[joint];
            firmest[joint] = fmaxf(firmest[joint], gets->shares[i]);
        }
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
            add_influence(&merged->influences[vertex], had->joints[i], left * had->shares[i]);
    }
}

static MienJoints *merge(const MienJoints *old, const MienJoints *added)
{
    g_autofree char **names = g_new(char *, old->count + added->count);
    g_autofree int *numbers = g_new(int, added->count);
    int count = old->count;
    memcpy(names, old->names, count * sizeof *names);
    for (int i = 0; i < added->count; i++) {
        numbers[i] = mien_names_find(old->names, old->count, added->names[i]) < 0 ? count++ : -1;
        if (numbers[i] >= 0)
            names[numbers[i]] = added->names[i];
    }
    MienJoints *merged = mien_joints_new(count, names, old->vertex_count);
    memcpy(merged->pivots, old->pivots, old->count * sizeof *old->pivots);
    memcpy(merged->parents, old->parents, old->count * sizeof *old->parents);
    for (int i = 0; i < added->count; i++)
        if (numbers[i] >= 0)
            merged->pivots[numbers[i]] = added->pivots[i];
    share_skin(merged, old, added, numbers);
    return merged;
}

void mien_take_add_joints(MienTake *take, const MienRig *rig, const MienJoints *added)
{
    const MienJoints *old = take->joints ? take->joints : rig->joints;
    MienJoints *joints = old && added ? merge(old, added) : mien_value_ref(old ? old : added);
    if (!joints)
        return;
    /* The take's joints so far come first among the new ones. */
    int had = take->joint_count;
    g_autofree MienJointPose *poses = g_steal_pointer(&take->joint_poses);
    mien_take_set_joints(take, joints->count, joints->names);
    for (gsize frame = 0; had > 0 && frame < (gsize)take->frame_count; frame++)
        memcpy(mien_take_joint_poses(take, (int)frame), poses + frame * had, had * sizeof *poses);
    mien_value_unref(take->joints);
    take->joints = joints;
}

guint8 *mien_moving_parts(const MienRig *rig, const MienParts *parts)
{
    guint8 *moving = g_new0(guint8, parts->count);
    float hair = HAIR / mien_mesh_millimetres(&rig->neutral);
    for (int shape = 0; shape < rig->shape_count; shape++)
        for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
            if (!moving[parts->of_vertex[vertex]])
                moving[parts->of_vertex[vertex]] = mien_length(mien_rig_shape(rig, shape)[vertex]) > hair;
    return moving;
}
