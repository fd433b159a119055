/* Points and directions. An array of MienVec3 is also an array of floats, x y z. */
#pragma once

#include <math.h>

typedef struct {
    float x, y;
} MienVec2;

typedef struct {
    float x, y, z;
} MienVec3;

/* A unit quaternion. */
typedef struct {
    float x, y, z, w;
} MienQuaternion;

static inline MienVec3 mien_add(MienVec3 a, MienVec3 b)
{
    return (MienVec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline MienVec3 mien_subtract(MienVec3 a, MienVec3 b)
{
    return (MienVec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline MienVec3 mien_scale(MienVec3 a, float factor)
{
    return (MienVec3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor · b */
static inline MienVec3 mien_add_scaled(MienVec3 a, MienVec3 b, float factor)
{
    return mien_add(a, mien_scale(b, factor));
}

static inline MienVec3 mien_lerp(MienVec3 a, MienVec3 b, float share_of_b)
{
    return mien_add_scaled(a, mien_subtract(b, a), share_of_b);
}

static inline float mien_dot(MienVec3 a, MienVec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline MienVec3 mien_cross(MienVec3 a, MienVec3 b)
{
    return (MienVec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float mien_length(MienVec3 a)
{
    return sqrtf(mien_dot(a, a));
}

static inline float mien_distance(MienVec3 a, MienVec3 b)
{
    return mien_length(mien_subtract(a, b));
}

/* The zero vector stays zero. */
static inline MienVec3 mien_normalise(MienVec3 a)
{
    float length = mien_length(a);
    return length > 0 ? mien_scale(a, 1 / length) : a;
}

/* Some unit vector at right angles to the unit vector `a`. */
static inline MienVec3 mien_perpendicular(MienVec3 a)
{
    return mien_normalise(mien_cross(a, fabsf(a.x) < 0.9f ? (MienVec3){1, 0, 0} : (MienVec3){0, 1, 0}));
}

static inline MienVec3 mien_rotate(MienQuaternion rotation, MienVec3 a)
{
    MienVec3 axis = {rotation.x, rotation.y, rotation.z}, twice = mien_scale(mien_cross(axis, a), 2);
    return mien_add(mien_add_scaled(a, twice, rotation.w), mien_cross(axis, twice));
}

static inline float mien_clamp(float value, float low, float high)
{
    return value > low ? (value < high ? value : high) : low;
}

/* Eases from 0 at `from` to 1 at `to`; `to` may be the smaller. */
static inline float mien_smoothstep(float from, float to, float value)
{
    float t = mien_clamp((value - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}
