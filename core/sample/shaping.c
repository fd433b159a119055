#include "core/sample/shaping.h"

static float hermite(float from, float to, float from_slope, float to_slope, float t)
{
    float rise = to - from;
    return from +
           t * (from_slope + t * (3 * rise - 2 * from_slope - to_slope + t * (from_slope + to_slope - 2 * rise)));
}

static float chord_slope(const MienVec2 *keys, int key)
{
    return (keys[key + 1].y - keys[key].y) / (keys[key + 1].x - keys[key].x);
}

/* The harmonic mean of the chords on either side, which keeps the curve monotonic between keys. */
static float key_slope(const MienVec2 *keys, int count, int key)
{
    float before = chord_slope(keys, MAX(key - 1, 0)), after = chord_slope(keys, MIN(key, count - 2));
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

float mien_curve(const MienVec2 *keys, int count, float x)
{
    if (x <= keys[0].x)
        return keys[0].y;
    if (x >= keys[count - 1].x)
        return keys[count - 1].y;
    int key = 0;
    while (x > keys[key + 1].x)
        key++;
    float span = keys[key + 1].x - keys[key].x;
    return hermite(keys[key].y, keys[key + 1].y, span * key_slope(keys, count, key),
                   span * key_slope(keys, count, key + 1), (x - keys[key].x) / span);
}

float mien_closed_curve(const float *values, int count, float angle)
{
    float place = (angle / MIEN_TURN + 2) * count;
    int key = (int)place;
    float before = values[(key - 1) % count], from = values[key % count], to = values[(key + 1) % count];
    return hermite(from, to, (to - before) / 2, (values[(key + 2) % count] - from) / 2, place - key);
}

static inline guint32 scramble(guint32 bits)
{
    bits = (bits ^ bits >> 16) * 0x7feb352du;
    bits = (bits ^ bits >> 15) * 0x846ca68bu;
    return bits ^ bits >> 16;
}

static inline float fraction_of(guint32 bits)
{
    return (bits >> 8) / 16777216.0f;
}

static inline guint32 cell_bits(int x, int y, int z, guint32 seed)
{
    return scramble((guint32)x * 0x8da6b343u + (guint32)y * 0xd8163841u + (guint32)z * 0xcb1ab31fu +
                    seed * 0x9e3779b9u);
}

static inline int round_down(float value)
{
    int whole = (int)value;
    return whole - (value < whole);
}

float mien_random(guint32 seed, guint32 index)
{
    return fraction_of(scramble(scramble(seed + 1) + index * 0x9e3779b9u));
}

MienVec3 mien_random_normal(guint32 seed, guint32 index)
{
    float sums[3] = {0};
    for (guint32 draw = 0; draw < 9; draw++)
        sums[draw % 3] += 2 * mien_random(seed, 9 * index + draw) - 1;
    return (MienVec3){sums[0], sums[1], sums[2]};
}

float mien_noise(MienVec3 point, guint32 seed)
{
    int x = round_down(point.x), y = round_down(point.y), z = round_down(point.z);
    float along_x = mien_smoothstep(0, 1, point.x - x), edges[4];
    for (int edge = 0; edge < 4; edge++)
        edges[edge] = mien_mix(fraction_of(cell_bits(x, y + edge % 2, z + edge / 2, seed)),
                               fraction_of(cell_bits(x + 1, y + edge % 2, z + edge / 2, seed)), along_x);
    float along_y = mien_smoothstep(0, 1, point.y - y);
    float near = mien_mix(edges[0], edges[1], along_y), far = mien_mix(edges[2], edges[3], along_y);
    return 2 * mien_mix(near, far, mien_smoothstep(0, 1, point.z - z)) - 1;
}

float mien_scatter(MienVec3 point, guint32 seed, float *lot)
{
    int x = round_down(point.x), y = round_down(point.y), z = round_down(point.z);
    guint32 bits = cell_bits(x, y, z, seed);
    *lot = (bits >> 24) / 255.0f;
    /* Each point keeps to the middle half of its cube, so no other cube need be looked at. */
    MienVec3 within = {(bits & 255) / 510.0f, (bits >> 8 & 255) / 510.0f, (bits >> 16 & 255) / 510.0f};
    return mien_distance(point, mien_add(within, (MienVec3){x + 0.25f, y + 0.25f, z + 0.25f}));
}
