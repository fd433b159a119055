#include "core/motion/motion.h"

#include "core/data/archive.h"

MienPlayGraph mien_motion_graph(const MienMotion *motion)
{
    return (MienPlayGraph){
        .frame_rate = motion->frame_rate,
        .frame_count = motion->frame_count,
        .weight_count = motion->weight_count,
        .gauge_count = MIEN_GAUGE_COUNT,
        .state_count = motion->state_count,
        .transition_count = motion->transition_count,
        .trigger_count = motion->trigger_count,
        .start = motion->start,
        .frames = motion->frames,
        .gauge_scales = motion->gauge_scales,
        .gauge_limits = motion->gauge_limits,
        .states = motion->states,
        .transitions = motion->transitions,
    };
}

const MienPlayTransition *mien_motion_transition(const MienMotion *motion, int from, int to)
{
    for (int i = 0; i < motion->transition_count; i++) {
        const MienPlayTransition *transition = &motion->transitions[i];
        if (transition->from == from && transition->to == to && !mien_transition_is_loop(transition))
            return transition;
    }
    return NULL;
}

const MienPlayTransition *mien_motion_way_out(const MienMotion *motion, int state)
{
    const MienPlayTransition *earliest = NULL;
    for (int i = 0; i < motion->transition_count; i++) {
        const MienPlayTransition *transition = &motion->transitions[i];
        if (transition->from == state && transition->trigger == MIEN_NO_TRIGGER &&
            (!earliest || transition->exit < earliest->exit))
            earliest = transition;
    }
    return earliest;
}

gboolean mien_motion_check_clips(const MienMotion *motion, const MienClips *clips, GError **error)
{
    int shape_count = clips->geometry->shape_count;
    gboolean fits = motion->frame_count == clips->frame_count && motion->shape_count == shape_count &&
                    motion->weight_count == shape_count + (clips->basis ? mien_basis_weight_count(clips->basis) : 0);
    for (int frame = 0; fits && frame < clips->frame_count; frame++)
        for (int shape = 0; shape < shape_count; shape++)
            fits &= mien_motion_frame(motion, frame)[shape] == mien_clips_geometry_weights(clips, frame)[shape];
    return fits || mien_fail(error, MIEN_ERROR_INPUT,
                             _("The motion graph was made from other clips. Wire in the clips that it was given."));
}

static gboolean is_sound(const MienMotion *motion)
{
    MienPlayGraph graph = mien_motion_graph(motion);
    for (int state = 0; state < motion->state_count; state++)
        if (motion->details[state].take < 0 || motion->details[state].take >= motion->take_count)
            return FALSE;
    return motion->shape_count <= motion->weight_count && !mien_play_graph_check(&graph);
}

static void archive_motion(gpointer value, MienArchive *archive)
{
    MienMotion *motion = value;
    mien_archive_count(archive, &motion->take_count);
    mien_archive_names(archive, &motion->take_names, motion->take_count);
    mien_archive_array(archive, &motion->takes, motion->take_count);
    mien_archive_field(archive, &motion->frame_rate);
    mien_archive_count(archive, &motion->frame_count);
    mien_archive_count(archive, &motion->shape_count);
    mien_archive_count(archive, &motion->weight_count);
    mien_archive_array(archive, &motion->frames, (gsize)motion->frame_count * motion->weight_count);
    mien_archive_array(archive, &motion->gauge_scales, (gsize)MIEN_GAUGE_COUNT * motion->weight_count);
    mien_archive_field(archive, &motion->gauge_limits);
    mien_archive_field(archive, &motion->start);
    mien_archive_count(archive, &motion->trigger_count);
    mien_archive_names(archive, &motion->trigger_names, motion->trigger_count);
    mien_archive_count(archive, &motion->transition_count);
    mien_archive_array(archive, &motion->transitions, motion->transition_count);
    mien_archive_count(archive, &motion->state_count);
    mien_archive_names(archive, &motion->state_names, motion->state_count);
    mien_archive_array(archive, &motion->states, motion->state_count);
    mien_archive_array(archive, &motion->details, motion->state_count);
    if (mien_archive_loaded(archive))
        mien_archive_require(archive, is_sound(motion));
}

static void clear_motion(gpointer value)
{
    MienMotion *motion = value;
    g_strfreev(motion->take_names);
    g_free(motion->takes);
    g_free(motion->frames);
    g_free(motion->gauge_scales);
    g_strfreev(motion->state_names);
    g_strfreev(motion->trigger_names);
    g_free(motion->states);
    g_free(motion->details);
    g_free(motion->transitions);
}

const MienType mien_motion_type = {
    "motion", N_("motion graph"), NULL, sizeof(MienMotion), clear_motion, archive_motion,
};
