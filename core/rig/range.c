#include "core/rig/range.h"

#include "core/mocap/names.h"
#include "core/mocap/retarget.h"

#include <cblas.h>

/* A pose is eased into and out of over this many frames. */
#define FRAMES_A_POSE 6
#define FRAMES_A_SECOND 10.0

/* A take shows a target if it reaches this share of its range. */
#define SHOWN_SHARE 0.25f

static float *add_pose(GArray *poses)
{
    g_array_set_size(poses, poses->len + 1);
    return (float *)(poses->data + (gsize)(poses->len - 1) * g_array_get_element_size(poses));
}

/* The lowest and highest weight that `take`, which may be NULL, gives each target. */
static MienRange *measure_reach(const MienRig *rig, const MienTake *take)
{
    MienRange *reach = g_new0(MienRange, mien_rig_target_count(rig));
    g_autofree float *weights = g_new(float, mien_rig_target_count(rig));
    for (int frame = 0; take && frame < take->frame_count; frame++) {
        mien_rig_target_weights(rig, mien_take_weights(take, frame), weights);
        for (int target = 0; target < mien_rig_target_count(rig); target++)
            reach[target] =
                (MienRange){MIN(reach[target].low, weights[target]), MAX(reach[target].high, weights[target])};
    }
    return reach;
}

static void add_shape_poses(const MienRig *rig, const MienRange *reach, GArray *poses)
{
    g_autoptr(GArray) names = mien_plain_names(rig->shape_names, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        MienRange range = rig->ranges[shape];
        if (reach[shape].low > SHOWN_SHARE * range.low)
            add_pose(poses)[shape] = range.low;
        if (reach[shape].high >= SHOWN_SHARE * range.high)
            continue;
        add_pose(poses)[shape] = range.high;
        const MienPlainName *name = &g_array_index(names, MienPlainName, shape);
        int left = name->side == MIEN_SIDE_RIGHT ? mien_plain_names_find(names, name->stem, MIEN_SIDE_LEFT) : -1;
        if (left >= 0) {
            float *both = add_pose(poses);
            both[left] = rig->ranges[left].high;
            both[shape] = range.high;
        }
    }
}

static GArray *find_missing_poses(const MienRig *rig, const MienTake *take)
{
    GArray *poses = g_array_new(FALSE, TRUE, MAX(rig->shape_count, 1) * sizeof(float));
    g_autofree MienRange *reach = measure_reach(rig, take);
    add_shape_poses(rig, reach, poses);
    for (int index = 0; index < rig->corrective_count; index++) {
        const MienCorrective *corrective = &rig->correctives[index];
        float *pose = reach[rig->shape_count + index].high < SHOWN_SHARE ? add_pose(poses) : NULL;
        for (int i = 0; pose && i < corrective->driver_count; i++)
            pose[corrective->drivers[i]] =
                corrective->driver_count == 1 ? corrective->peak : rig->ranges[corrective->drivers[i]].high;
    }
    return poses;
}

static MienTake *put_on_rig(const MienRig *rig, const MienTake *given, MienProgress *progress, GError **error)
{
    if (given->channel_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The range of motion has no weights. Choose a take of weights, or pass the markers through Mocap "
                    "Solve first."));
        return NULL;
    }
    return mien_take_retarget(given, rig, &MIEN_TRANSFORM_IDENTITY, 1, progress, error);
}

MienTake *mien_range_of_motion(const MienRig *rig, const MienTake *given, MienProgress *progress, GError **error)
{
    g_autoptr(MienTake) own = given ? put_on_rig(rig, given, progress, error) : NULL;
    if (given && !own)
        return NULL;
    g_autoptr(GArray) poses = find_missing_poses(rig, own);
    int first = own ? own->frame_count : 0, added = (int)poses->len * FRAMES_A_POSE + (poses->len > 0 || first == 0);
    MienTake *range = mien_take_new(first + added, 0, NULL, rig->shape_count, rig->shape_names);
    for (int frame = 0; frame < first; frame++) {
        range->times[frame] = own->times[frame];
        cblas_scopy(rig->shape_count, mien_take_weights(own, frame), 1, mien_take_weights(range, frame), 1);
    }
    for (int i = 0; i < added; i++) {
        range->times[first + i] = first > 0 ? own->times[first - 1] + (i + 1) / FRAMES_A_SECOND : i / FRAMES_A_SECOND;
        if (i % FRAMES_A_POSE > 0)
            cblas_saxpy(rig->shape_count, powf(sinf((float)G_PI * (i % FRAMES_A_POSE) / FRAMES_A_POSE), 2),
                        (const float *)poses->data + (gsize)(i / FRAMES_A_POSE) * rig->shape_count, 1,
                        mien_take_weights(range, first + i), 1);
    }
    if (given)
        mien_progress_figure(progress, "added_poses", poses->len);
    return range;
}
