#include "core/mocap/solve.h"

#include "core/mocap/face.h"
#include "core/mocap/match.h"
#include "core/mocap/solver.h"

static void report(const MienSolver *solver, MienProgress *progress)
{
    double sum = 0;
    gint64 seen = 0, spikes = 0, relabelled = 0;
    int lost = 0;
    for (const MienFrame *frame = solver->frames; frame < solver->frames + solver->count; frame++) {
        lost += !frame->has_pose;
        relabelled += frame->relabelled;
        for (int marker = 0; frame->has_pose && marker < solver->markers->count; marker++)
            if (!isnan(frame->seen[marker].x)) {
                seen++;
                spikes += frame->trust[marker] == 0;
                sum += frame->trust[marker] > 0 ? mien_length(frame->misses[marker]) : 0;
            }
    }
    mien_progress_figure(progress, "marker_error_mm", sum / (double)MAX(seen - spikes, 1));
    mien_progress_figure(progress, "ignored_markers_percent", 100.0 * (double)spikes / (double)MAX(seen, 1));
    mien_progress_figure(progress, "swapped_markers_percent", 100.0 * (double)relabelled / (double)MAX(seen, 1));
    if (lost > 0)
        mien_progress_warn(progress,
                           ngettext("%d frame shows too few markers, and follows the frames around it.",
                                    "%d frames show too few markers, and follow the frames around them.", lost),
                           lost);
}

static MienHeadPose blend_poses(MienHeadPose a, MienHeadPose b, float share_of_b)
{
    MienQuaternion p = a.rotation, q = b.rotation;
    float of_a = 1 - share_of_b, of_b = copysignf(share_of_b, p.x * q.x + p.y * q.y + p.z * q.z + p.w * q.w);
    MienTransform turn =
        mien_transform_from_quaternion((MienQuaternion){of_a * p.x + of_b * q.x, of_a * p.y + of_b * q.y,
                                                        of_a * p.z + of_b * q.z, of_a * p.w + of_b * q.w},
                                       (MienVec3){0});
    return (MienHeadPose){mien_transform_quaternion(&turn), mien_lerp(a.offset, b.offset, share_of_b)};
}

/* Frames without a pose lie between those around them, in the head's pose and in their weights. */
static void bridge_lost_frames(const MienSolver *solver, MienTake *result)
{
    for (int before = -1, after = 0; after <= solver->count; after++) {
        if (after < solver->count && !solver->frames[after].has_pose)
            continue;
        int from = before >= 0 ? before : after, to = after < solver->count ? after : before;
        for (int frame = before + 1; frame < after; frame++) {
            float share = from == to ? 0 : (float)(frame - from) / (float)(to - from);
            result->head[frame] = blend_poses(result->head[from], result->head[to], share);
            for (int shape = 0; shape < result->channel_count; shape++)
                mien_take_weights(result, frame)[shape] =
                    (1 - share) * mien_take_weights(result, from)[shape] + share * mien_take_weights(result, to)[shape];
        }
        before = after;
    }
}

/* Calibration has seen to it that some frame has a pose. */
static MienTake *gather_result(const MienSolver *solver)
{
    const MienTake *take = solver->take;
    const MienRig *rig = solver->markers->rig;
    MienTake *result =
        mien_take_new(take->frame_count, take->marker_count, take->marker_names, rig->shape_count, rig->shape_names);
    memcpy(result->times, take->times, take->frame_count * sizeof *take->times);
    result->millimetres = solver->markers->millimetres;
    result->head = g_new(MienHeadPose, take->frame_count);
    const MienFrame *first = solver->frames;
    while (!first->has_pose)
        first++;
    for (int frame = 0; frame < take->frame_count; frame++) {
        MienTransform to_take = mien_transform_invert(&solver->frames[frame].to_rig);
        MienTransform head = mien_transform_then(&to_take, &first->to_rig);
        result->head[frame] = (MienHeadPose){
            mien_transform_quaternion(&head),
            mien_scale(mien_transform_point(&head, (MienVec3){0}), 1 / result->millimetres),
        };
        for (int shape = 0; shape < rig->shape_count; shape++)
            mien_take_weights(result, frame)[shape] = (float)solver->frames[frame].weights[shape];
        MienVec3 *markers = mien_take_markers(result, frame);
        memcpy(markers, mien_take_markers(take, frame), take->marker_count * sizeof *markers);
        for (int marker = 0; marker < solver->markers->count; marker++)
            markers[solver->markers->in_take[marker]] = solver->frames[frame].seen[marker];
        for (int marker = 0; marker < take->marker_count; marker++)
            markers[marker] =
                mien_scale(mien_transform_point(&first->to_rig, markers[marker]), 1 / result->millimetres);
    }
    bridge_lost_frames(solver, result);
    return result;
}

static gboolean has_any_pose(const MienSolver *solver, GError **error)
{
    for (int frame = 0; frame < solver->count; frame++)
        if (solver->frames[frame].has_pose)
            return TRUE;
    return mien_fail(error, MIEN_ERROR_INPUT,
                     _("The take never shows three markers that are not in a line. Check its labelling."));
}

MienTake *mien_mocap_solve_matched(const MienRig *rig, const MienTake *take, const MienMatches *matches,
                                   const MienMocapOptions *options, MienProgress *progress, GError **error)
{
    g_autoptr(MienSurface) skin = mien_skin_surface_new(&rig->neutral);
    g_autoptr(MienMarkerRig) markers = mien_marker_rig_bind(rig, skin, take, matches->places, error);
    if (!markers)
        return NULL;
    g_autoptr(MienSolver) solver = mien_solver_new(take, markers, options, take->frame_count);
    gboolean has_regions = options->painted_regions || options->region_count > 1;
    int neutral_frame;
    if (!mien_solver_calibrate(solver, matches->named_count >= MIEN_FEWEST_MARKERS, &neutral_frame, progress, error) ||
        !mien_progress_step(progress, 0.1, error) || !mien_solver_solve(solver, progress, error) ||
        !has_any_pose(solver, error) || !mien_progress_step(progress, 0.4, error) ||
        !(has_regions ? mien_solver_regions(solver, progress, error) : mien_solver_smooth(solver, progress, error)))
        return NULL;
    if (neutral_frame >= 0)
        mien_progress_figure(progress, "neutral_frame", neutral_frame);
    report(solver, progress);
    MienTake *result = gather_result(solver);
    mien_solver_touch_up(solver, result);
    return result;
}

MienTake *mien_mocap_solve(const MienRig *rig, const MienTake *take, const MienMocapOptions *options,
                           MienProgress *progress, GError **error)
{
    g_autoptr(MienMatches) matches = mien_markers_match(rig, take, NULL, progress, error);
    return matches ? mien_mocap_solve_matched(rig, take, matches, options, progress, error) : NULL;
}
