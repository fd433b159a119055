#include "core/mocap/labels.h"

/* No two markers are stuck closer than this, in millimetres, so a smaller miss is never a swap. */
#define CLOSEST_MARKERS 4

/* The share of the squared misses that may be left. With one marker hidden there is less evidence, and more is asked.
 */
#define LEFT_BY_SWAP 0.5f
#define LEFT_BY_MOVE 0.04f

/* A ring of three labels takes two swaps. */
#define MOST_ROUNDS 3

static float square_distance(MienVec3 a, MienVec3 b)
{
    return mien_dot(mien_subtract(a, b), mien_subtract(a, b));
}

/* The marker with which to change places for the greatest gain, or −1. */
static int find_partner(const MienVec3 *placed, const MienVec3 *expected, int count, int marker)
{
    float own = square_distance(placed[marker], expected[marker]), best_gain = 0;
    int best = -1;
    for (int other = 0; own > CLOSEST_MARKERS * CLOSEST_MARKERS && other < count; other++) {
        gboolean is_hidden = isnan(placed[other].x);
        float before = own + (is_hidden ? 0 : square_distance(placed[other], expected[other]));
        float after = square_distance(placed[marker], expected[other]) +
                      (is_hidden ? 0 : square_distance(placed[other], expected[marker]));
        if (after < before * (is_hidden ? LEFT_BY_MOVE : LEFT_BY_SWAP) && before - after > best_gain) {
            best_gain = before - after;
            best = other;
        }
    }
    return best;
}

static void exchange(MienVec3 *points, int first, int second)
{
    MienVec3 kept = points[first];
    points[first] = points[second];
    points[second] = kept;
}

int mien_labels_repair(MienVec3 *seen, const MienTransform *to_expected, const MienVec3 *expected, int count)
{
    g_autofree MienVec3 *placed = g_new(MienVec3, count);
    for (int marker = 0; marker < count; marker++)
        placed[marker] = mien_transform_point(to_expected, seen[marker]);
    int moved = 0;
    for (int round = 0, before = -1; round < MOST_ROUNDS && moved > before; round++) {
        before = moved;
        for (int marker = 0; marker < count; marker++) {
            int partner = find_partner(placed, expected, count, marker);
            if (partner < 0)
                continue;
            moved += isnan(placed[partner].x) ? 1 : 2;
            exchange(placed, marker, partner);
            exchange(seen, marker, partner);
        }
    }
    return moved;
}
