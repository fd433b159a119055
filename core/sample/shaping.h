/* The sculptor's tools: curves through keys, soft blobs, blends and seeded noise. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

#define MIEN_TURN (2 * (float)G_PI)
#define MIEN_DEGREE (MIEN_TURN / 360)

/* The smooth curve through `keys` (x rising) at `x`; level beyond the ends. It never overshoots a key. */
float mien_curve(const MienVec2 *keys, int count, float x);
#define MIEN_CURVE(keys, x) mien_curve(keys, G_N_ELEMENTS(keys), x)

/* The closed smooth curve through values spaced evenly round a turn, at `angle`. */
float mien_closed_curve(const float *values, int count, float angle);

/* Smooth noise from −1 to 1, with features about one unit across. */
float mien_noise(MienVec3 point, guint32 seed);

/* Numbers that depend on their arguments alone: uniform from 0 to 1, and roughly normal with deviation 1. */
float mien_random(guint32 seed, guint32 index);
MienVec3 mien_random_normal(guint32 seed, guint32 index);

/* The distance to the nearest of points scattered one to each unit cube, if it is under 0.25; else 0.25 or more.
 * `lot` is that point's own number from 0 to 1. */
float mien_scatter(MienVec3 point, guint32 seed, float *lot);

static inline float mien_mix(float a, float b, float share_of_b)
{
    return a + (b - a) * share_of_b;
}

static inline float mien_square(float value)
{
    return value * value;
}

/* 1 at 0, falling like a bell to exactly 0 at ±1. */
static inline float mien_bell(float value)
{
    float rest = 1 - value * value;
    return rest > 0 ? rest * rest * rest : 0;
}

/* The length of `point` − `centre` in units of `radii`: 1 on the ellipsoid. */
static inline float mien_reach(MienVec3 point, MienVec3 centre, MienVec3 radii)
{
    MienVec3 from = mien_subtract(point, centre);
    return mien_length((MienVec3){from.x / radii.x, from.y / radii.y, from.z / radii.z});
}

static inline float mien_blob(MienVec3 point, MienVec3 centre, MienVec3 radii)
{
    return mien_bell(mien_reach(point, centre, radii));
}

/* The smaller of two, with a fillet where they are within `width` of each other. */
static inline float mien_soft_min(float a, float b, float width)
{
    float overlap = mien_clamp(1 - fabsf(a - b) / width, 0, 1);
    return (a < b ? a : b) - overlap * overlap * overlap * width / 6;
}

static inline float mien_soft_max(float a, float b, float width)
{
    return -mien_soft_min(-a, -b, width);
}

/* `side` is 1 for the face's own left (+X), and −1 for its right. */
static inline MienVec3 mien_on_side(MienVec3 point, float side)
{
    return (MienVec3){point.x * side, point.y, point.z};
}

static inline MienVec3 mien_on_left(MienVec3 point)
{
    return (MienVec3){fabsf(point.x), point.y, point.z};
}

/* Writes a colour as three bytes. */
static inline void mien_store_colour(guint8 *pixel, MienVec3 colour)
{
    pixel[0] = (guint8)mien_clamp(255 * colour.x + 0.5f, 0, 255);
    pixel[1] = (guint8)mien_clamp(255 * colour.y + 0.5f, 0, 255);
    pixel[2] = (guint8)mien_clamp(255 * colour.z + 0.5f, 0, 255);
}
