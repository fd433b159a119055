#include "core/motion/building.h"

#include "core/motion/gauges.h"

/* 29.97 and 30 frames a second are one rate. */
#define RATE_TOLERANCE 0.005

static gboolean check_takes(const MienClips *clips, GError **error)
{
    if (clips->take_count == 0)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The clips have no takes. Capture at least one."));
    for (int take = 0; take < clips->take_count; take++) {
        double rate = clips->takes[take].frames_per_second, first = clips->takes[0].frames_per_second;
        if (clips->takes[take].frame_count < 1 || !(rate > 0))
            return mien_fail(error, MIEN_ERROR_INPUT, _("The take “%s” has no frames, or no frame rate. Leave it out."),
                             clips->take_names[take]);
        if (fabs(rate / first - 1) > RATE_TOLERANCE)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The take “%s” has %.4g frames a second, but “%s” has %.4g. Capture or export all the "
                               "takes at one frame rate."),
                             clips->take_names[take], rate, clips->take_names[0], first);
    }
    return TRUE;
}

static MienMotion *gather_frames(const MienClips *clips)
{
    MienMotion *motion = mien_value_new(&mien_motion_type);
    int shape_count = clips->geometry->shape_count;
    int texture_count = clips->basis ? mien_basis_weight_count(clips->basis) : 0;
    motion->take_count = clips->take_count;
    motion->take_names = mien_names_copy(clips->take_names, clips->take_count);
    motion->takes = g_memdup2(clips->takes, clips->take_count * sizeof *clips->takes);
    motion->frame_rate = (float)clips->takes[0].frames_per_second;
    motion->frame_count = clips->frame_count;
    motion->shape_count = shape_count;
    motion->weight_count = shape_count + texture_count;
    motion->frames = g_new(float, ((gsize)motion->frame_count * motion->weight_count));
    for (int frame = 0; frame < motion->frame_count; frame++) {
        float *row = mien_motion_frame(motion, frame);
        if (shape_count > 0)
            memcpy(row, mien_clips_geometry_weights(clips, frame), shape_count * sizeof *row);
        if (texture_count > 0)
            memcpy(row + shape_count, mien_basis_weights(clips->basis, frame), texture_count * sizeof *row);
    }
    return motion;
}

MienMotion *mien_motion_build(const MienClips *clips, JsonObject *edits, float blend_seconds, MienProgress *progress,
                              GError **error)
{
    if (!check_takes(clips, error) || !mien_motion_edits_check(edits, error))
        return NULL;
    g_autoptr(MienMotion) motion = gather_frames(clips);
    if (motion->weight_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("Nothing moves in these clips. Check that the takes' markers move."));
        return NULL;
    }
    mien_gauges_set_scales(motion, clips);
    MienBuilding building = {motion, edits, blend_seconds, progress};
    if (!mien_building_add_states(&building, error))
        return NULL;
    mien_building_add_transitions(&building);
    mien_gauges_set_limits(motion, progress);
    MienPlayGraph graph = mien_motion_graph(motion);
    if (mien_play_graph_check(&graph)) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The clips have weights that are not numbers. Check their takes."));
        return NULL;
    }
    mien_progress_figure(progress, "states", motion->state_count);
    mien_progress_figure(progress, "largest_step_mm", mien_gauge_largest_step(motion, MIEN_GAUGE_GEOMETRY));
    return g_steal_pointer(&motion);
}
