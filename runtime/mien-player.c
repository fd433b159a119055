/* SPDX-License-Identifier: MIT
 *
 * The face is (1 - a) * source + a * target, where the source is a fixed mean of whatever played before. From one frame
 * to the next it moves by at most
 *
 *     the largest step within the clips  +  (change of a) * |target - source|,
 *
 * and the change of a is held down so that the second term stays within each gauge's limit. */
#include "mien-player.h"

#include <math.h>
#include <string.h>

#define MOST_FRAMES_AT_ONCE 1000

/* In frames: sums of times that should meet a frame exactly may fall this far short. */
#define SLACK 1e-4

/* The easing curve's steepest slope. */
#define STEEPEST 1.5

static int all_finite(const float *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(numbers[i]))
            return 0;
    return 1;
}

static int is_state(const MienPlayGraph *graph, int state)
{
    return state >= 0 && state < graph->state_count;
}

static int has_frame(const MienPlayGraph *graph, int state, int frame)
{
    return is_state(graph, state) && frame >= graph->states[state].first && frame <= graph->states[state].last;
}

static int is_sound(const MienPlayGraph *graph, const MienPlayTransition *transition)
{
    int leaves = transition->trigger == MIEN_NO_TRIGGER
                     ? has_frame(graph, transition->from, transition->exit)
                     : transition->trigger >= 0 && transition->trigger < graph->trigger_count &&
                           (transition->from == MIEN_ANY_STATE || is_state(graph, transition->from));
    return leaves && has_frame(graph, transition->to, transition->entry_first) &&
           has_frame(graph, transition->to, transition->entry_last) &&
           transition->entry_first <= transition->entry_last && transition->seconds >= 0 &&
           isfinite(transition->seconds);
}

const char *mien_play_graph_check(const MienPlayGraph *graph)
{
    if (!(graph->frame_rate > 0) || !isfinite(graph->frame_rate))
        return "the frame rate is not a positive number";
    if (graph->frame_count < 1 || graph->weight_count < 1 || graph->gauge_count < 1 || !is_state(graph, graph->start))
        return "the motion graph lacks frames, gauges or a first state";
    if (!all_finite(graph->frames, (size_t)graph->frame_count * (size_t)graph->weight_count) ||
        !all_finite(graph->gauge_scales, (size_t)graph->gauge_count * (size_t)graph->weight_count) ||
        !all_finite(graph->gauge_limits, (size_t)graph->gauge_count))
        return "a weight or a gauge is not a finite number";
    for (int i = 0; i < graph->state_count; i++) {
        const MienPlayState *state = &graph->states[i];
        if (state->first < 0 || state->first > state->last || state->last >= graph->frame_count)
            return "a state lies outside the frames";
    }
    for (int i = 0; i < graph->transition_count; i++)
        if (!is_sound(graph, &graph->transitions[i]))
            return "a transition names a state, a trigger or a frame that is not there";
    return NULL;
}

float mien_play_distance(const MienPlayGraph *graph, int gauge, const float *a, const float *b)
{
    const float *scales = graph->gauge_scales + (size_t)gauge * (size_t)graph->weight_count;
    float sum = 0;
    for (int i = 0; i < graph->weight_count; i++) {
        float difference = scales[i] * (a[i] - b[i]);
        sum += difference * difference;
    }
    return sqrtf(sum);
}

static const float *row_at(const MienPlayGraph *graph, int frame)
{
    return graph->frames + (size_t)frame * (size_t)graph->weight_count;
}

static void clear_row(const MienPlayGraph *graph, float *row)
{
    memset(row, 0, (size_t)graph->weight_count * sizeof *row);
}

/* A voice that has run out holds its state's last frame. */
static void add_voice(const MienPlayGraph *graph, const MienVoice *voice, float share, float *row)
{
    int last = graph->states[voice->state].last, frame = voice->frame < last ? (int)voice->frame : last;
    const float *before = row_at(graph, frame), *after = row_at(graph, frame < last ? frame + 1 : last);
    float along = frame < last ? (float)(voice->frame - frame) : 0;
    for (int i = 0; i < graph->weight_count; i++)
        row[i] += share * (before[i] + along * (after[i] - before[i]));
}

static void sample_target(MienPlayer *player)
{
    clear_row(player->graph, player->target);
    add_voice(player->graph, &player->playing, 1, player->target);
}

static void sample_source(MienPlayer *player)
{
    for (int i = 0; i < player->graph->weight_count; i++)
        player->source[i] = player->held_share * player->held[i];
    for (int i = 0; i < player->fading_count; i++)
        add_voice(player->graph, &player->fading[i], player->fading[i].share, player->source);
}

/* The fewest frames in which a blend at an even pace may go from one row to the other. */
static double frames_between(const MienPlayGraph *graph, const float *a, const float *b)
{
    double frames = 0;
    for (int gauge = 0; gauge < graph->gauge_count; gauge++)
        if (graph->gauge_limits[gauge] > 0)
            frames = fmax(frames, mien_play_distance(graph, gauge, a, b) / graph->gauge_limits[gauge]);
    return frames;
}

static void freeze_faintest(MienPlayer *player)
{
    MienVoice *faintest = &player->fading[0];
    for (int i = 1; i < player->fading_count; i++)
        if (player->fading[i].share < faintest->share)
            faintest = &player->fading[i];
    float total = player->held_share + faintest->share;
    if (total > 0) {
        for (int i = 0; i < player->graph->weight_count; i++)
            player->held[i] *= player->held_share / total;
        add_voice(player->graph, faintest, faintest->share / total, player->held);
    }
    player->held_share = total;
    *faintest = player->fading[--player->fading_count];
}

/* All that shows now becomes the source. */
static void start_blend(MienPlayer *player, int state, double frame, float seconds)
{
    float rest = 1 - player->playing.share;
    player->held_share *= rest;
    for (int i = 0; i < player->fading_count; i++)
        player->fading[i].share *= rest;
    if (player->playing.share > 0) {
        if (player->fading_count == MIEN_PLAYER_MOST_FADING)
            freeze_faintest(player);
        player->fading[player->fading_count++] = player->playing;
    }
    player->playing = (MienVoice){state, frame, 0};
    sample_target(player);
    player->progress = 0;
    player->blend_frames = fmax((double)seconds * player->graph->frame_rate,
                                STEEPEST * frames_between(player->graph, player->weights, player->target));
}

static void take(MienPlayer *player, const MienPlayTransition *transition, double late)
{
    int entry = transition->entry_first;
    float least = HUGE_VALF;
    for (int frame = entry; frame <= transition->entry_last; frame++) {
        float distance = mien_play_distance(player->graph, 0, player->weights, row_at(player->graph, frame));
        if (distance < least) {
            least = distance;
            entry = frame;
        }
    }
    start_blend(player, transition->to, entry + late, transition->seconds);
}

size_t mien_player_floats(const MienPlayGraph *graph)
{
    return 4 * (size_t)graph->weight_count;
}

void mien_player_start(MienPlayer *player, const MienPlayGraph *graph, float *memory)
{
    memset(player, 0, sizeof *player);
    memset(memory, 0, mien_player_floats(graph) * sizeof *memory);
    player->graph = graph;
    player->weights = memory;
    player->held = player->weights + graph->weight_count;
    player->source = player->held + graph->weight_count;
    player->target = player->source + graph->weight_count;
    mien_player_cut(player, graph->start, graph->states[graph->start].first);
}

int mien_player_cut(MienPlayer *player, int state, int frame)
{
    if (!has_frame(player->graph, state, frame))
        return 0;
    player->playing = (MienVoice){state, frame, 1};
    player->fading_count = 0;
    player->held_share = 0;
    memcpy(player->weights, row_at(player->graph, frame), (size_t)player->graph->weight_count * sizeof(float));
    return 1;
}

const MienPlayTransition *mien_play_graph_follow(const MienPlayGraph *graph, int state, int trigger)
{
    const MienPlayTransition *from_any = NULL;
    for (int i = 0; trigger != MIEN_NO_TRIGGER && i < graph->transition_count; i++) {
        const MienPlayTransition *transition = &graph->transitions[i];
        if (transition->trigger == trigger && transition->from == state)
            return transition;
        if (transition->trigger == trigger && transition->from == MIEN_ANY_STATE && transition->to != state &&
            !from_any)
            from_any = transition;
    }
    return from_any;
}

int mien_player_trigger(MienPlayer *player, int trigger)
{
    const MienPlayTransition *transition = mien_play_graph_follow(player->graph, player->playing.state, trigger);
    if (transition)
        take(player, transition, 0);
    return transition != NULL;
}

int mien_player_go(MienPlayer *player, int state, int frame, float seconds)
{
    if (!has_frame(player->graph, state, frame) || !(seconds >= 0) || !isfinite(seconds))
        return 0;
    start_blend(player, state, frame, seconds);
    return 1;
}

/* Raises the playing voice's share along an eased curve, or more slowly where the gauges ask. */
static void blend(MienPlayer *player, double frames)
{
    sample_source(player);
    player->progress = fmin(1, player->progress + frames / fmax(player->blend_frames, SLACK));
    double eased = player->progress * player->progress * (3 - 2 * player->progress);
    double most = frames / fmax(frames_between(player->graph, player->source, player->target), SLACK);
    float share = (float)fmin(eased, player->playing.share + most);
    player->playing.share = share;
    for (int i = 0; i < player->graph->weight_count; i++)
        player->weights[i] = (1 - share) * player->source[i] + share * player->target[i];
    if (share >= 1) {
        player->fading_count = 0;
        player->held_share = 0;
    }
}

/* Of the exits that have been reached, the earliest. */
static const MienPlayTransition *find_due(const MienPlayer *player)
{
    const MienPlayTransition *due = NULL;
    for (int i = 0; i < player->graph->transition_count; i++) {
        const MienPlayTransition *transition = &player->graph->transitions[i];
        if (transition->trigger == MIEN_NO_TRIGGER && transition->from == player->playing.state &&
            transition->exit <= player->playing.frame + SLACK && (!due || transition->exit < due->exit))
            due = transition;
    }
    return due;
}

static void step(MienPlayer *player, double frames)
{
    player->playing.frame += frames;
    for (int i = 0; i < player->fading_count; i++)
        player->fading[i].frame += frames;
    sample_target(player);
    if (player->playing.share < 1)
        blend(player, frames);
    else
        memcpy(player->weights, player->target, (size_t)player->graph->weight_count * sizeof *player->weights);
    const MienPlayTransition *due = find_due(player);
    if (due)
        take(player, due, fmin(fmax(player->playing.frame - due->exit, 0), frames));
}

/* No step is longer than a frame, so a game plays much the same at any frame rate. */
void mien_player_advance(MienPlayer *player, double seconds)
{
    if (!(seconds > 0))
        return;
    double frames = fmin(seconds * player->graph->frame_rate, MOST_FRAMES_AT_ONCE);
    int count = (int)fmax(ceil(frames - SLACK), 1);
    for (int i = 0; i < count; i++)
        step(player, frames / count);
}

float mien_player_share(const MienPlayer *player, int state)
{
    float share = player->playing.state == state ? player->playing.share : 0;
    for (int i = 0; i < player->fading_count; i++)
        if (player->fading[i].state == state)
            share += (1 - player->playing.share) * player->fading[i].share;
    return share;
}
