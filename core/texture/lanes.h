/* Eight numbers worked on at once. These are macros because a function that passes them by value would differ in its
 * calling convention between the vector and the portable path. */
#pragma once

#include <glib.h>

#define MIEN_LANES 8

typedef float MienLanes __attribute__((vector_size(MIEN_LANES * sizeof(float)), aligned(sizeof(float))));
typedef gint32 MienWholeLanes __attribute__((vector_size(MIEN_LANES * sizeof(gint32)), aligned(sizeof(gint32))));

#define MIEN_EACH(number) ((MienLanes){0} + (float)(number))

/* `condition` is a comparison of lanes. */
#define MIEN_SELECT(condition, yes, no)                                                                                \
    ((MienLanes)((MienWholeLanes)(no) ^ ((condition) & ((MienWholeLanes)(yes) ^ (MienWholeLanes)(no)))))

#define MIEN_LEAST(a, b) MIEN_SELECT((a) < (b), a, b)
#define MIEN_MOST(a, b) MIEN_SELECT((a) > (b), a, b)

/* To the nearest whole number: adding 1.5 · 2²³ pushes the fraction out of a float. */
#define MIEN_ROUND(lanes) ((lanes) + 12582912.0f - 12582912.0f)

/* For the helpers of a MIEN_VECTORISED function, which must be compiled into each of its versions. */
#define MIEN_INLINE static inline __attribute__((always_inline))

MIEN_INLINE void mien_lanes_clamp(MienLanes *lanes, float low, float high)
{
    *lanes = MIEN_MOST(*lanes, MIEN_EACH(low));
    *lanes = MIEN_LEAST(*lanes, MIEN_EACH(high));
}
