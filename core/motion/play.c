#include "core/motion/play.h"

#include "core/base/suggest.h"
#include "core/motion/gauges.h"

/* Before a tour's first trigger, and after each has played out. */
#define PAUSE_SECONDS 0.5

/* A gigabyte of floats. */
#define MOST_WEIGHTS (1 << 28)

/* In frames: a time that is written to a few decimals still means its frame. */
#define TIME_SLACK 1e-3

typedef struct {
    double time;
    int trigger;
} Pull;

/* How long the longest state that a trigger leads to takes to play out. */
static double seconds_after(const MienMotion *motion, int trigger)
{
    double longest = 0;
    for (int i = 0; i < motion->transition_count; i++) {
        const MienPlayTransition *transition = &motion->transitions[i];
        int frames = motion->states[transition->to].last - transition->entry_first;
        if (transition->trigger == trigger)
            longest = fmax(longest, (double)frames / motion->frame_rate + transition->seconds);
    }
    return longest + PAUSE_SECONDS;
}

/* The first trigger is the one back to rest, so it comes last. */
static void plan_tour(const MienMotion *motion, GArray *pulls)
{
    double time = PAUSE_SECONDS;
    for (int i = 1; i <= motion->trigger_count; i++) {
        Pull pull = {time, i % motion->trigger_count};
        g_array_append_val(pulls, pull);
        time += seconds_after(motion, pull.trigger);
    }
}

static gboolean plan_script(const MienMotion *motion, const MienTriggers *triggers, GArray *pulls, GError **error)
{
    for (int i = 0; i < triggers->count; i++) {
        Pull pull = {triggers->times[i],
                     mien_names_find(motion->trigger_names, motion->trigger_count, triggers->names[i])};
        if (pull.trigger < 0) {
            g_autoptr(GPtrArray) known = g_ptr_array_new();
            for (int trigger = 0; trigger < motion->trigger_count; trigger++)
                g_ptr_array_add(known, motion->trigger_names[trigger]);
            g_autofree char *suggestion = mien_suggest(triggers->names[i], known);
            return mien_fail(error, MIEN_ERROR_INPUT, _("Line %d of the trigger script: there is no trigger “%s”. %s"),
                             triggers->lines[i], triggers->names[i], suggestion);
        }
        g_array_append_val(pulls, pull);
    }
    return TRUE;
}

static double natural_length(const MienMotion *motion, const GArray *pulls)
{
    if (pulls->len == 0)
        return (double)(motion->states[motion->start].last - motion->states[motion->start].first) / motion->frame_rate;
    const Pull *last = &g_array_index(pulls, Pull, pulls->len - 1);
    return last->time + seconds_after(motion, last->trigger);
}

static MienTake *new_played_take(const MienClips *clips, int frame_count)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (int shape = 0; shape < clips->geometry->shape_count; shape++)
        g_ptr_array_add(names, g_strdup(clips->geometry->shape_names[shape]));
    for (int region = 0; clips->basis && region < clips->basis->region_count; region++)
        for (int component = 0; component < clips->basis->component_count; component++)
            for (int channel = 0; channel < MIEN_BASIS_CHANNELS; channel++)
                g_ptr_array_add(names, g_strdup_printf("texture.%d.%d.%c", region, component, "rgb"[channel]));
    return mien_take_new(frame_count, 0, NULL, (int)names->len, (char *const *)names->pdata);
}

static gboolean record(const MienMotion *motion, const GArray *pulls, double rate, MienTake *take,
                       MienProgress *progress, GError **error)
{
    MienPlayGraph graph = mien_motion_graph(motion);
    g_autofree float *memory = g_new(float, mien_player_floats(&graph));
    MienPlayer player;
    mien_player_start(&player, &graph, memory);
    guint next = 0;
    int taken = 0;
    float largest = 0;
    for (int frame = 0; frame < take->frame_count; frame++) {
        if (!mien_progress_step(progress, (double)frame / take->frame_count, error))
            return FALSE;
        take->times[frame] = frame / rate;
        memcpy(mien_take_weights(take, frame), player.weights, motion->weight_count * sizeof *player.weights);
        if (frame > 0)
            largest = fmaxf(largest, mien_gauge_between(motion, MIEN_GAUGE_GEOMETRY, player.weights,
                                                        mien_take_weights(take, frame - 1)));
        for (; next < pulls->len && g_array_index(pulls, Pull, next).time * rate <= frame + TIME_SLACK; next++)
            taken += mien_player_trigger(&player, g_array_index(pulls, Pull, next).trigger);
        mien_player_advance(&player, 1 / rate);
    }
    mien_progress_figure(progress, "triggers_taken", taken);
    mien_progress_figure(progress, "largest_step_mm", largest);
    return TRUE;
}

MienTake *mien_motion_play(const MienMotion *motion, const MienClips *clips, const MienPlayOptions *options,
                           MienProgress *progress, GError **error)
{
    g_autoptr(GArray) pulls = g_array_new(FALSE, FALSE, sizeof(Pull));
    if (!mien_motion_check_clips(motion, clips, error) ||
        (options->triggers && !plan_script(motion, options->triggers, pulls, error)))
        return NULL;
    if (!options->triggers)
        plan_tour(motion, pulls);
    double rate = options->frame_rate > 0 ? options->frame_rate : motion->frame_rate;
    double seconds = options->seconds > 0 ? options->seconds : natural_length(motion, pulls);
    double frame_count = floor(seconds * rate + TIME_SLACK) + 1;
    if (frame_count * motion->weight_count > MOST_WEIGHTS) {
        mien_fail(error, MIEN_ERROR_INPUT, _("%.0f frames are too many to hold. Play for less time."), frame_count);
        return NULL;
    }
    g_autoptr(MienTake) take = new_played_take(clips, (int)frame_count);
    return record(motion, pulls, rate, take, progress, error) ? g_steal_pointer(&take) : NULL;
}

static void time_takes(const MienClips *clips, double *times)
{
    double start = 0;
    for (const MienCapturedTake *take = clips->takes; take < clips->takes + clips->take_count; take++) {
        for (int frame = 0; frame < take->frame_count; frame++)
            times[take->first_frame + frame] = start + frame / take->frames_per_second;
        start += take->frame_count / take->frames_per_second;
    }
}

MienPerformance *mien_clips_perform(const MienClips *clips, const MienTake *played)
{
    const MienRig *rig = clips->geometry;
    int frame_count = played ? played->frame_count : clips->frame_count;
    int texture_count = clips->basis ? mien_basis_weight_count(clips->basis) : 0;
    g_autoptr(MienTake) take = mien_take_new(frame_count, 0, NULL, rig->shape_count, rig->shape_names);
    float *texture_weights = g_new(float, ((gsize)frame_count * texture_count));
    if (played)
        memcpy(take->times, played->times, frame_count * sizeof *take->times);
    else
        time_takes(clips, take->times);
    for (int frame = 0; frame < frame_count; frame++) {
        const float *row = played ? mien_take_weights(played, frame) : mien_clips_geometry_weights(clips, frame);
        if (rig->shape_count > 0)
            memcpy(mien_take_weights(take, frame), row, rig->shape_count * sizeof *row);
        if (texture_count > 0)
            memcpy(texture_weights + (gsize)frame * texture_count,
                   played ? row + rig->shape_count : mien_basis_weights(clips->basis, frame),
                   texture_count * sizeof *row);
    }
    MienPerformance *performance = mien_performance_new(rig, take, NULL, clips->basis);
    performance->frame_weights = texture_weights;
    return performance;
}
