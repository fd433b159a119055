#include "core/mocap/retarget.h"

#include "core/mocap/names.h"

/* Where the skull sits on the spine, in an upright head that fills the unit sphere. */
#define NECK_PIVOT ((MienVec3){0, -0.35f, -0.15f})

/* A channel that never rises above this was only tracking noise, and is not missed. */
#define FAINTEST_WEIGHT 0.1f

/* A shape is the mean of two channels, which are often the same one. */
typedef struct {
    int first, second;
} Source;

static Source find_source(const MienTake *take, const GArray *channels, const char *name, const MienPlainName *plain)
{
    int channel = mien_names_find(take->channel_names, take->channel_count, name);
    if (channel < 0)
        channel = mien_plain_names_find(channels, plain->stem, plain->side);
    if (channel < 0)
        channel = mien_plain_names_find(channels, plain->stem, MIEN_SIDE_NONE);
    if (channel >= 0 || plain->side != MIEN_SIDE_NONE)
        return (Source){channel, channel};
    return (Source){mien_plain_names_find(channels, plain->stem, MIEN_SIDE_LEFT),
                    mien_plain_names_find(channels, plain->stem, MIEN_SIDE_RIGHT)};
}

static void warn_of_unused(const MienTake *take, const guint8 *used, MienProgress *progress)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (int channel = 0; channel < take->channel_count; channel++) {
        float highest = 0;
        for (int frame = 0; !used[channel] && frame < take->frame_count; frame++)
            highest = fmaxf(highest, mien_take_weights(take, frame)[channel]);
        if (highest > FAINTEST_WEIGHT)
            g_string_append_printf(names, "%s%s", names->len > 0 ? ", " : "", take->channel_names[channel]);
    }
    if (names->len > 0)
        mien_progress_warn(progress, _("The rig has no shape for these channels of the take: %s."), names->str);
}

static MienHeadPose turn_on_neck(MienQuaternion rotation, const MienTransform *upright)
{
    MienTransform turn = mien_transform_from_quaternion(rotation, (MienVec3){0});
    turn = mien_transform_from_quaternion(rotation, mien_subtract(NECK_PIVOT, mien_transform_point(&turn, NECK_PIVOT)));
    MienTransform back = mien_transform_invert(upright), turned = mien_transform_then(upright, &turn);
    MienTransform head = mien_transform_then(&turned, &back);
    return (MienHeadPose){mien_transform_quaternion(&head), mien_transform_point(&head, (MienVec3){0})};
}

static MienHeadPose *carry_head(const MienTake *take, const MienTransform *upright)
{
    gboolean travels = FALSE, turns = FALSE;
    for (int frame = 0; take->head && frame < take->frame_count; frame++) {
        MienHeadPose pose = take->head[frame];
        travels |= mien_length(pose.offset) > 0;
        turns |= pose.rotation.x != 0 || pose.rotation.y != 0 || pose.rotation.z != 0;
    }
    if (!travels && !turns)
        return NULL;
    MienHeadPose *head = g_memdup2(take->head, take->frame_count * sizeof *head);
    for (int frame = 0; !travels && frame < take->frame_count; frame++)
        head[frame] = turn_on_neck(head[frame].rotation, upright);
    return head;
}

MienTake *mien_take_retarget(const MienTake *take, const MienRig *rig, const MienTransform *upright, float heaviest,
                             MienProgress *progress, GError **error)
{
    g_autoptr(GArray) channels = mien_plain_names(take->channel_names, take->channel_count);
    g_autoptr(GArray) shapes = mien_plain_names(rig->shape_names, rig->shape_count);
    g_autoptr(MienTake) result = mien_take_new(take->frame_count, 0, NULL, rig->shape_count, rig->shape_names);
    g_autofree guint8 *used = g_new0(guint8, take->channel_count);
    int driven = 0;
    for (int shape = 0; shape < rig->shape_count; shape++) {
        Source source =
            find_source(take, channels, rig->shape_names[shape], &g_array_index(shapes, MienPlainName, shape));
        if (source.first < 0 || source.second < 0)
            continue;
        used[source.first] = used[source.second] = TRUE;
        driven++;
        for (int frame = 0; frame < take->frame_count; frame++) {
            const float *weights = mien_take_weights(take, frame);
            mien_take_weights(result, frame)[shape] =
                mien_clamp((weights[source.first] + weights[source.second]) / 2, heaviest * rig->ranges[shape].low,
                           heaviest * rig->ranges[shape].high);
        }
    }
    if (driven == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("No channel of the take has the name of one of the rig's shapes. Rename one or the other."));
        return NULL;
    }
    warn_of_unused(take, used, progress);
    mien_progress_figure(progress, "driven_shapes", driven);
    memcpy(result->times, take->times, take->frame_count * sizeof *take->times);
    result->head = carry_head(take, upright);
    return g_steal_pointer(&result);
}
