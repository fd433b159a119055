/* Plays a motion graph: states that are stretches of captured frames, and transitions that blend between them.
 * SPDX-License-Identifier: MIT
 *
 * A frame is a row of weights. What is played is always a weighted mean of rows, so it never leaves the range of what
 * was captured. A trigger may come at any time, even during a blend. Nothing here allocates or has global state. */
#ifndef MIEN_PLAYER_H
#define MIEN_PLAYER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MIEN_ANY_STATE (-1)
#define MIEN_NO_TRIGGER (-1)

/* Frames are counted through the whole table, and ranges include their last frame. */
typedef struct {
    int32_t first, last;
} MienPlayState;

/* A loop is a transition with no trigger from a state to itself. */
typedef struct {
    int32_t from, to;                /* states; `from` may be MIEN_ANY_STATE if there is a trigger */
    int32_t trigger;                 /* or MIEN_NO_TRIGGER: it is then taken on reaching `exit` */
    int32_t exit;                    /* a frame of `from` */
    int32_t entry_first, entry_last; /* `to` starts at whichever of these frames is nearest to the face as it is */
    float seconds;                   /* of the blend; it takes longer where it would break a gauge's limit */
} MienPlayTransition;

typedef struct {
    float frame_rate;
    int32_t frame_count, weight_count, gauge_count, state_count, transition_count, trigger_count;
    int32_t start;       /* the first state */
    const float *frames; /* [frame][weight] */

    /* A gauge measures how far two rows are apart: sqrt(sum((scale * difference)^2)). The first finds entries. */
    const float *gauge_scales; /* [gauge][weight] */
    const float *gauge_limits; /* the most that blending may add to one frame's step; 0 for no limit */

    const MienPlayState *states;
    const MienPlayTransition *transitions;
} MienPlayGraph;

/* NULL if the graph is safe to play, or else what is wrong with it. */
const char *mien_play_graph_check(const MienPlayGraph *graph);

/* Where a trigger leads from a state: by the first transition from that very state, or else by the first from any
 * state to another. NULL if it leads nowhere. */
const MienPlayTransition *mien_play_graph_follow(const MienPlayGraph *graph, int state, int trigger);

float mien_play_distance(const MienPlayGraph *graph, int gauge, const float *a, const float *b);

typedef struct {
    int32_t state;
    double frame;
    float share;
} MienVoice;

#define MIEN_PLAYER_MOST_FADING 4

/* Read it freely; change it only through the functions below. */
typedef struct {
    const MienPlayGraph *graph;
    float *weights;    /* the face now: one row */
    MienVoice playing; /* its share rises to 1 */

    /* What fades out fills the rest. Beyond the most that can play on, voices are frozen into one held row. */
    MienVoice fading[MIEN_PLAYER_MOST_FADING];
    int fading_count;
    float *held, held_share; /* with those of `fading`, the shares sum to 1 */
    float *source, *target;
    double progress, blend_frames;
} MienPlayer;

/* How many floats a player of the graph works in. */
size_t mien_player_floats(const MienPlayGraph *graph);

/* Starts at the first frame of the first state. The graph must have passed the check; it and `memory` are borrowed. */
void mien_player_start(MienPlayer *player, const MienPlayGraph *graph, float *memory);

/* Each starts a blend and leaves `weights` as they are. They return 0 if nothing happens: the trigger leads nowhere
 * from the state that is playing, or there is no such state or frame. */
int mien_player_trigger(MienPlayer *player, int trigger);
int mien_player_go(MienPlayer *player, int state, int frame, float seconds);

/* Cuts to a frame with no blend, as when the camera cuts. Returns 0 if the state has no such frame. */
int mien_player_cut(MienPlayer *player, int state, int frame);

/* Moves on, and updates `weights`. A time that is not positive is ignored, and a very long one is cut short. */
void mien_player_advance(MienPlayer *player, double seconds);

/* How much of the face comes from a state now, from 0 to 1. */
float mien_player_share(const MienPlayer *player, int state);

#ifdef __cplusplus
}
#endif
#endif
