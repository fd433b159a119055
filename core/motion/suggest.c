#include "core/motion/suggest.h"

#include "core/motion/gauges.h"

/* Each is a share of the furthest that a clip goes from some frame. */
#define STILL 0.03f   /* within it, the face has not begun to move */
#define NEARBY 0.3f   /* within it, the clip is opening or closing */
#define RETURNED 0.4f /* within it, the clip has come back to rest */

/* A clip moves if its geometry makes up this share of how far it goes. */
#define LEAST_MOVEMENT 0.2f

/* Still frames that a trim leaves, so that the movement keeps its ease. */
#define MARGIN 2

/* A loop is at least this share of its clip, and pays this share of the clip's reach for leaving all of it out. */
#define SHORTEST_LOOP 0.2f
#define SHORTNESS_COST 0.3f

/* Of longer stretches, every so many frames are tried first, and then those around the best. */
#define MOST_TRIED 96

static gboolean is_named_for_rest(const char *name)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);
    g_auto(GStrv) words = g_strsplit_set(lower, " _-.0123456789", -1);
    const char *const *list = (const char *const *)words;
    return g_strv_contains(list, "idle") || g_strv_contains(list, "neutral") || g_strv_contains(list, "rest");
}

/* Distances from one row of weights. */
typedef struct {
    const MienMotion *motion;
    MienGauge gauge;
    const float *row;
} Ruler;

static float distance_to(const Ruler *ruler, int frame)
{
    return mien_gauge_between(ruler->motion, ruler->gauge, ruler->row, mien_motion_frame(ruler->motion, frame));
}

static float furthest_in(const Ruler *ruler, MienPlayState clip)
{
    float furthest = 0;
    for (int frame = clip.first; frame <= clip.last; frame++)
        furthest = fmaxf(furthest, distance_to(ruler, frame));
    return furthest;
}

/* Captured colour wanders as the head turns under the lights, even at rest. So a clip's comings and goings are told by
 * its geometry, unless it is colour that changes, as in a blush. */
static Ruler ruler_for(const MienMotion *motion, MienPlayState clip, const float *row)
{
    const float *first = mien_motion_frame(motion, clip.first);
    gboolean moves = furthest_in(&(Ruler){motion, MIEN_GAUGE_GEOMETRY, first}, clip) >
                     LEAST_MOVEMENT * furthest_in(&(Ruler){motion, MIEN_GAUGE_FACE, first}, clip);
    return (Ruler){motion, moves ? MIEN_GAUGE_GEOMETRY : MIEN_GAUGE_FACE, row};
}

int mien_suggest_rest(const MienMotion *motion, char *const *names, const MienPlayState *clips, int count)
{
    for (int i = 0; i < count; i++)
        if (is_named_for_rest(names[i]))
            return i;
    g_autofree float *beginning = g_new0(float, motion->weight_count);
    for (int i = 0; i < count; i++)
        for (int weight = 0; weight < motion->weight_count; weight++)
            beginning[weight] += mien_motion_frame(motion, clips[i].first)[weight] / (float)count;
    int nearest = 0;
    float least = INFINITY;
    for (int i = 0; i < count; i++) {
        float mean = 0;
        for (int frame = clips[i].first; frame <= clips[i].last; frame++)
            mean += distance_to(&(Ruler){motion, MIEN_GAUGE_FACE, beginning}, frame) /
                    (float)(clips[i].last - clips[i].first + 1);
        if (mean < least) {
            least = mean;
            nearest = i;
        }
    }
    return nearest;
}

gboolean mien_clip_returns(const MienMotion *motion, MienPlayState clip, const float *rest)
{
    Ruler from_rest = ruler_for(motion, clip, rest),
          from_first = ruler_for(motion, clip, mien_motion_frame(motion, clip.first));
    float reach = furthest_in(&from_rest, clip);
    /* A take may rest in a way of its own, so an end that is like a beginning near rest counts too. */
    gboolean is_round_trip = distance_to(&from_first, clip.last) < RETURNED * furthest_in(&from_first, clip) &&
                             distance_to(&from_rest, clip.first) < 2 * RETURNED * reach;
    return is_round_trip || distance_to(&from_rest, clip.last) <= RETURNED * reach;
}

/* The last frame, going in from one end of the clip, that stays within `share` of the furthest from that end. */
static int stays_until(const MienMotion *motion, MienPlayState clip, int direction, float share)
{
    int frame = direction > 0 ? clip.first : clip.last, end = direction > 0 ? clip.last : clip.first;
    Ruler ruler = ruler_for(motion, clip, mien_motion_frame(motion, frame));
    float bound = share * furthest_in(&ruler, clip);
    while (frame != end && distance_to(&ruler, frame + direction) < bound)
        frame += direction;
    return frame;
}

MienPlayState mien_suggest_trim(const MienMotion *motion, MienPlayState clip, gboolean keeps_end)
{
    int first = stays_until(motion, clip, 1, STILL) - MARGIN;
    int last = keeps_end ? clip.last : stays_until(motion, clip, -1, STILL) + MARGIN;
    return first < last ? (MienPlayState){MAX(first, clip.first), MIN(last, clip.last)} : clip;
}

MienPlayState mien_clip_opening(const MienMotion *motion, MienPlayState clip)
{
    return (MienPlayState){clip.first, stays_until(motion, clip, 1, NEARBY)};
}

MienPlayState mien_clip_closing(const MienMotion *motion, MienPlayState clip)
{
    return (MienPlayState){stays_until(motion, clip, -1, NEARBY), clip.last};
}

typedef struct {
    const MienMotion *motion;
    const MienJoinSearch *search;
    int shortest;         /* of a loop; G_MININT for a join of two clips */
    float cost_per_frame; /* of each frame that a loop leaves out */
    MienJoin best;
    float least;
} Searching;

/* How far apart the two are at the start, the middle and the end of the blend. Past its end, a clip holds still. */
static float mismatch(const Searching *searching, MienJoin join)
{
    const MienJoinSearch *search = searching->search;
    int frames =
        searching->shortest > 0 ? MIN(search->blend_frames, mien_loop_longest_blend(join)) : search->blend_frames;
    float sum = 0;
    for (int half = 0; half <= 2; half++) {
        int later = half * frames / 2;
        sum += mien_gauge_frames(searching->motion, MIEN_GAUGE_FACE, MIN(join.exit + later, search->from.last),
                                 MIN(join.entry + later, search->to.last));
    }
    return sum / 3;
}

/* Of equals, the latest exit and the earliest entry win, so that the most is played. */
static void try_joins(Searching *searching, MienPlayState exits, MienPlayState entries, int stride)
{
    for (int exit = exits.last; exit >= exits.first; exit -= stride)
        for (int entry = entries.first; entry <= entries.last && exit - entry >= searching->shortest; entry += stride) {
            float cost = mismatch(searching, (MienJoin){exit, entry}) - searching->cost_per_frame * (exit - entry);
            if (cost < searching->least) {
                searching->least = cost;
                searching->best = (MienJoin){exit, entry};
            }
        }
}

static MienPlayState around(int frame, int radius, MienPlayState within)
{
    return (MienPlayState){MAX(frame - radius, within.first), MIN(frame + radius, within.last)};
}

static MienJoin find_join(const MienMotion *motion, const MienJoinSearch *search, int shortest, float cost_per_frame)
{
    MienPlayState exits = search->exits, entries = search->entries;
    Searching searching = {motion, search, shortest, cost_per_frame, {exits.last, entries.first}, INFINITY};
    int stride = MAX(exits.last - exits.first, entries.last - entries.first) / MOST_TRIED + 1;
    try_joins(&searching, exits, entries, stride);
    if (stride > 1)
        try_joins(&searching, around(searching.best.exit, stride, exits), around(searching.best.entry, stride, entries),
                  1);
    return searching.best;
}

MienJoin mien_suggest_join(const MienMotion *motion, const MienJoinSearch *search)
{
    return find_join(motion, search, G_MININT, 0);
}

MienJoin mien_suggest_loop(const MienMotion *motion, const MienJoinSearch *search)
{
    int length = MAX(search->from.last - search->from.first, 1);
    g_autofree float *mean = mien_motion_mean(motion, search->from);
    return find_join(motion, search, MAX((int)(SHORTEST_LOOP * length), 1),
                     SHORTNESS_COST * furthest_in(&(Ruler){motion, MIEN_GAUGE_FACE, mean}, search->from) / length);
}
