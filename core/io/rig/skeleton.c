#include "core/io/rig/skeleton.h"

#include "core/base/statistics.h"

/* Less than this is rounding, and no share of the head's. */
#define LEAST_SHARE 1e-6f

/* For a take of one frame, or none. */
#define USUAL_RATE 30

/* In frames. Text files round their times. */
#define FRAME_TOLERANCE 0.02

char *mien_name_make_unique(const char *name, char *const *taken, int count)
{
    char *unique = g_strdup(name);
    for (int number = count + 1; mien_names_find(taken, count, unique) >= 0; number++) {
        g_free(unique);
        unique = g_strdup_printf("%s_%d", name, number);
    }
    return unique;
}

static void add_share(MienBinding *binding, int bone, float share)
{
    int slot = 0;
    while (binding->shares[slot] > 0 && binding->bones[slot] != bone)
        slot++;
    for (share += binding->shares[slot]; slot > 0 && binding->shares[slot - 1] < share; slot--) {
        binding->bones[slot] = binding->bones[slot - 1];
        binding->shares[slot] = binding->shares[slot - 1];
    }
    binding->bones[slot] = bone;
    binding->shares[slot] = share;
}

static MienBinding bind_vertex(const MienInfluences *influences)
{
    MienBinding binding = {0};
    float total = 0;
    for (int i = 0; influences && i < MIEN_MOST_INFLUENCES; i++)
        if (influences->shares[i] > 0) {
            add_share(&binding, influences->joints[i] + 1, influences->shares[i]);
            total += influences->shares[i];
        }
    if (total < 1 - LEAST_SHARE)
        add_share(&binding, 0, 1 - total);
    else
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
            binding.shares[i] /= total;
    return binding;
}

static void add_bones(MienSkeleton *skeleton, const MienJoints *joints, int vertex_count)
{
    skeleton->count = 1 + (joints ? joints->count : 0);
    skeleton->names = g_new0(char *, skeleton->count + 1);
    skeleton->parents = g_new(int, skeleton->count);
    skeleton->pivots = g_new0(MienVec3, skeleton->count);
    gboolean is_taken = joints && mien_names_find(joints->names, joints->count, MIEN_HEAD_BONE) >= 0;
    skeleton->names[0] = g_strdup(is_taken ? MIEN_SPARE_HEAD_BONE : MIEN_HEAD_BONE);
    skeleton->parents[0] = -1;
    for (int joint = 0; joints && joint < joints->count; joint++) {
        skeleton->names[joint + 1] = mien_name_make_unique(joints->names[joint], skeleton->names, joint + 1);
        skeleton->parents[joint + 1] = joints->parents[joint] + 1;
        skeleton->pivots[joint + 1] = joints->pivots[joint];
    }
    skeleton->bindings = g_new(MienBinding, vertex_count);
    for (int vertex = 0; vertex < vertex_count; vertex++) {
        const MienBinding *binding = &skeleton->bindings[vertex];
        skeleton->bindings[vertex] = bind_vertex(joints ? &joints->influences[vertex] : NULL);
        while (skeleton->most_bones < MIEN_MOST_BONES_A_VERTEX && binding->shares[skeleton->most_bones] > 0)
            skeleton->most_bones++;
    }
}

/* `before` is the bone's turn in the frame before: q and −q are one turn, but a blend of the two goes right round. */
static MienQuaternion settle(MienQuaternion q, MienQuaternion before)
{
    float factor = copysignf(1 / sqrtf(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w),
                             q.x * before.x + q.y * before.y + q.z * before.z + q.w * before.w);
    return (MienQuaternion){factor * q.x, factor * q.y, factor * q.z, factor * q.w};
}

static MienQuaternion turn_after(MienQuaternion a, MienQuaternion b)
{
    return (MienQuaternion){
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y, a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w, a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

static MienJointPose within_parent(const MienJoints *joints, const MienJointPose *poses, int joint)
{
    int parent = joints->parents[joint];
    MienJointPose own = {poses[joint].rotation, mien_add(joints->pivots[joint], poses[joint].offset)};
    if (parent < 0)
        return own;
    MienQuaternion p = poses[parent].rotation, back = {-p.x, -p.y, -p.z, p.w};
    MienVec3 arm = mien_subtract(own.offset, mien_add(joints->pivots[parent], poses[parent].offset));
    return (MienJointPose){turn_after(back, own.rotation), mien_rotate(back, arm)};
}

static void add_poses(MienSkeleton *skeleton, const MienJoints *joints, const MienTake *take)
{
    skeleton->moves_head = take->head != NULL;
    skeleton->moves_joints = joints && take->joint_count > 0;
    skeleton->poses = g_new(MienJointPose, ((gsize)take->frame_count * skeleton->count));
    for (int frame = 0; frame < take->frame_count; frame++) {
        MienJointPose *bones = skeleton->poses + (gsize)frame * skeleton->count;
        g_autofree MienJointPose *poses = mien_take_pose_joints(take, frame, joints);
        bones[0] =
            take->head ? (MienJointPose){take->head[frame].rotation, take->head[frame].offset} : MIEN_JOINT_AT_REST;
        for (int joint = 0; joints && joint < joints->count; joint++)
            bones[joint + 1] = within_parent(joints, poses, joint);
        for (int bone = 0; bone < skeleton->count; bone++)
            bones[bone].rotation = settle(bones[bone].rotation, frame > 0 ? bones[bone - skeleton->count].rotation
                                                                          : MIEN_JOINT_AT_REST.rotation);
    }
}

static void add_weights(MienSkeleton *skeleton, const MienRig *rig, const MienTake *take)
{
    g_autofree int *channels = g_new(int, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++)
        channels[shape] = mien_names_find(take->channel_names, take->channel_count, rig->shape_names[shape]);
    g_autofree float *weights = g_new(float, rig->shape_count);
    skeleton->weights = g_new(float, ((gsize)take->frame_count * skeleton->target_count));
    for (int frame = 0; frame < take->frame_count; frame++) {
        for (int shape = 0; shape < rig->shape_count; shape++)
            weights[shape] = channels[shape] < 0 ? 0 : mien_take_weights(take, frame)[channels[shape]];
        mien_rig_target_weights(rig, weights, skeleton->weights + (gsize)frame * skeleton->target_count);
    }
}

/* The usual step gives the number of frames with those that were dropped, and the whole length then gives the rate. */
static double find_rate(const double *times, int count)
{
    g_autofree float *steps = g_new(float, MAX(count, 1));
    for (int frame = 1; frame < count; frame++)
        steps[frame - 1] = (float)(times[frame] - times[frame - 1]);
    double step = count > 1 ? mien_median(steps, count - 1) : 0, frames = 0;
    for (int frame = 1; step > 0 && frame < count; frame++)
        frames += MAX(round((times[frame] - times[frame - 1]) / step), 1);
    double rate = frames > 0 ? frames / times[count - 1] : USUAL_RATE;
    return MAX(round(rate * 100) / 100, 1);
}

MienSkeleton *mien_skeleton_new(const MienAsset *asset)
{
    MienSkeleton *skeleton = g_new0(MienSkeleton, 1);
    const MienRig *rig = mien_value_is(asset->mesh, &mien_rig_type) ? (MienRig *)asset->mesh : NULL;
    const MienTake *take = asset->take;
    add_bones(skeleton, rig ? rig->joints : NULL, asset->mesh->topology->vertex_count);
    skeleton->target_count = rig ? mien_rig_target_count(rig) : 0;
    skeleton->rate = USUAL_RATE;
    if (!take || take->frame_count == 0 || (skeleton->target_count == 0 && skeleton->count == 1 && !take->head))
        return skeleton;
    skeleton->frame_count = take->frame_count;
    skeleton->times = g_new(double, take->frame_count);
    for (int frame = 0; frame < take->frame_count; frame++)
        skeleton->times[frame] = take->times[frame] - take->times[0];
    skeleton->rate = find_rate(skeleton->times, take->frame_count);
    add_poses(skeleton, rig ? rig->joints : NULL, take);
    if (skeleton->target_count > 0)
        add_weights(skeleton, rig, take);
    return skeleton;
}

void mien_skeleton_free(MienSkeleton *skeleton)
{
    g_strfreev(skeleton->names);
    g_free(skeleton->parents);
    g_free(skeleton->pivots);
    g_free(skeleton->bindings);
    g_free(skeleton->times);
    g_free(skeleton->weights);
    g_free(skeleton->poses);
    g_free(skeleton);
}

MienVec3 mien_skeleton_rest(const MienSkeleton *skeleton, int bone)
{
    return mien_subtract(skeleton->pivots[bone], skeleton->pivots[MAX(skeleton->parents[bone], 0)]);
}

double mien_skeleton_frame_number(const MienSkeleton *skeleton, int frame)
{
    double number = skeleton->times[frame] * skeleton->rate;
    return fabs(number - round(number)) < FRAME_TOLERANCE ? round(number) : number;
}
