#include "core/capture/steadying.h"

#define POSING_ROUNDS 4

/* No marker is steadier than this. */
#define LEAST_STRAY_MM 0.2f

/* A marker that jumps this far for one frame, between two frames that agree, has been mistaken for another. */
#define SPIKE_MM 4.0f

#define HIDDEN ((MienVec3){NAN, NAN, NAN})

static MienVec3 marker_at_time(const MienTake *take, int marker, double time)
{
    const double same_seconds = 1e-4;
    int before = mien_take_frame_at(take, time + same_seconds), after = MIN(before + 1, take->frame_count - 1);
    MienVec3 from = mien_take_markers(take, before)[marker], to = mien_take_markers(take, after)[marker];
    if (after == before || time < take->times[before] + same_seconds)
        return from;
    return mien_lerp(from, to, (float)((time - take->times[before]) / (take->times[after] - take->times[before])));
}

MienTake *mien_take_conform(const MienTake *take, const MienSeating *seating, double frame_rate)
{
    const double most_frames = 1e6;
    double seconds = take->times[take->frame_count - 1] - take->times[0];
    int count = frame_rate > 0 ? (int)MIN(seconds * frame_rate + 1.01, most_frames) : take->frame_count;
    MienTake *own = mien_take_new(count, seating->rest->count, seating->rest->names, 0, NULL);
    own->millimetres = seating->millimetres;
    for (int frame = 0; frame < count; frame++)
        own->times[frame] = frame_rate > 0 ? frame / frame_rate : take->times[frame] - take->times[0];
    for (int i = 0; i < own->marker_count; i++) {
        int marker = mien_names_find(take->marker_names, take->marker_count, own->marker_names[i]);
        for (int frame = 0; frame < count; frame++)
            mien_take_markers(own, frame)[i] =
                marker < 0
                    ? HIDDEN
                    : mien_scale(marker_at_time(take, marker, take->times[0] + own->times[frame]), seating->scale);
    }
    return own;
}

MienTransform mien_take_to_head(const MienTake *take, int frame)
{
    MienTransform to_stage = mien_transform_from_quaternion(take->head[frame].rotation, take->head[frame].offset);
    return mien_transform_invert(&to_stage);
}

/* `strays` has each marker's usual square distance from its rest. A frame with too few markers gets a zero rotation. */
static void pose_frame(MienTake *take, int frame, const MienLocators *rest, const float *strays, double *squares,
                       int *counts)
{
    const MienVec3 *seen = mien_take_markers(take, frame);
    g_autofree float *weights = g_new(float, rest->count), *misses = g_new0(float, rest->count);
    MienTransform to_stage;
    take->head[frame] = (MienHeadPose){0};
    for (int round = 0; round < POSING_ROUNDS; round++) {
        for (int i = 0; i < rest->count; i++)
            weights[i] = isnan(seen[i].x) ? 0 : 1 / (strays[i] + misses[i]);
        if (!mien_transform_fit(rest->points, seen, weights, rest->count, FALSE, &to_stage))
            return;
        for (int i = 0; i < rest->count; i++)
            misses[i] = powf(mien_distance(mien_transform_point(&to_stage, rest->points[i]), seen[i]), 2);
    }
    take->head[frame] =
        (MienHeadPose){mien_transform_quaternion(&to_stage), mien_transform_point(&to_stage, (MienVec3){0})};
    for (int i = 0; i < rest->count; i++) {
        squares[i] += weights[i] > 0 ? misses[i] : 0;
        counts[i] += weights[i] > 0;
    }
}

static void pose_takes(GPtrArray *takes, const MienSeating *seating)
{
    int count = seating->rest->count;
    float least = powf(LEAST_STRAY_MM / seating->millimetres, 2);
    g_autofree float *strays = g_new(float, count);
    for (int i = 0; i < count; i++)
        strays[i] = 100 * least;
    for (int round = 0; round < POSING_ROUNDS; round++) {
        g_autofree double *squares = g_new0(double, count);
        g_autofree int *counts = g_new0(int, count);
        for (guint t = 0; t < takes->len; t++)
            for (int frame = 0; frame < ((MienTake *)takes->pdata[t])->frame_count; frame++)
                pose_frame(takes->pdata[t], frame, seating->rest, strays, squares, counts);
        for (int i = 0; i < count; i++)
            strays[i] = least + (float)(squares[i] / MAX(counts[i], 1));
    }
}

/* Fills each run of NaN with a line between its ends, or with the one end that it has. Returns how many it was. */
static int bridge(MienVec3 *track, int count)
{
    int hidden = 0;
    for (int first = 0, last; first < count; first = last + 1) {
        for (last = first; last < count && isnan(track[last].x);)
            last++;
        for (int frame = first; frame < last && last - first < count; frame++)
            track[frame] = mien_lerp(track[first > 0 ? first - 1 : last], track[last < count ? last : first - 1],
                                     (frame - first + 1.0f) / (last - first + 1));
        hidden += last - first;
    }
    return hidden;
}

static gboolean is_posed(const MienTake *take, int frame)
{
    MienQuaternion q = take->head[frame].rotation;
    return q.x != 0 || q.y != 0 || q.z != 0 || q.w != 0;
}

static gboolean bridge_head(MienTake *take)
{
    for (int frame = 0, before = -1, after = 0; frame < take->frame_count; frame++) {
        while (after < take->frame_count && (after < frame || !is_posed(take, after)))
            after++;
        before = after == frame ? frame : before;
        if (before == frame)
            continue;
        if (before < 0 && after == take->frame_count)
            return FALSE;
        MienHeadPose from = take->head[before < 0 ? after : before],
                     to = take->head[after < take->frame_count ? after : before];
        float share = (float)(frame - before) / (after - before);
        take->head[frame] = (MienHeadPose){mien_quaternion_blend(from.rotation, to.rotation, share),
                                           mien_lerp(from.offset, to.offset, share)};
        for (int i = 0; i < take->marker_count; i++)
            mien_take_markers(take, frame)[i] = HIDDEN;
    }
    return TRUE;
}

/* Within the head, where a line is a far better guess than on the stage. Returns how many frames were hidden. */
static int bridge_marker(MienTake *take, int marker, MienVec3 rest)
{
    g_autofree MienVec3 *track = g_new(MienVec3, take->frame_count);
    for (int frame = 0; frame < take->frame_count; frame++) {
        MienTransform to_head = mien_take_to_head(take, frame);
        track[frame] = mien_transform_point(&to_head, mien_take_markers(take, frame)[marker]);
    }
    for (int frame = 1; frame + 1 < take->frame_count; frame++) {
        float jump = MIN(mien_distance(track[frame], track[frame - 1]), mien_distance(track[frame], track[frame + 1]));
        if (jump * take->millimetres > SPIKE_MM && jump > 10 * mien_distance(track[frame - 1], track[frame + 1]))
            track[frame] = HIDDEN;
    }
    int hidden = bridge(track, take->frame_count);
    for (int frame = 0; hidden > 0 && frame < take->frame_count; frame++) {
        MienHeadPose head = take->head[frame];
        mien_take_markers(take, frame)[marker] =
            mien_add(mien_rotate(head.rotation, hidden < take->frame_count ? track[frame] : rest), head.offset);
    }
    return hidden;
}

gboolean mien_takes_find_head(GPtrArray *takes, const char *const *names, const MienSeating *seating,
                              MienProgress *progress, GError **error)
{
    for (guint t = 0; t < takes->len; t++) {
        MienTake *take = takes->pdata[t];
        take->head = g_new(MienHeadPose, take->frame_count);
    }
    pose_takes(takes, seating);
    for (guint t = 0; t < takes->len; t++) {
        MienTake *take = takes->pdata[t];
        if (!bridge_head(take))
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The take “%s” has too few of the neutral frame's markers. Label the markers of all the "
                               "takes alike."),
                             names[t]);
        double hidden = 0;
        mien_progress_about(progress, names[t]);
        for (int i = 0; i < take->marker_count; i++) {
            int own = bridge_marker(take, i, seating->rest->points[i]);
            if (own == take->frame_count)
                mien_progress_warn(progress, _("The marker “%s” is never seen, so its bone stays at rest."),
                                   take->marker_names[i]);
            hidden += own;
        }
        mien_progress_figure(progress, "ignored_markers_percent",
                             100 * hidden / take->frame_count / take->marker_count);
        mien_progress_about(progress, NULL);
    }
    return TRUE;
}
