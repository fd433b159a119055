/* Similarity transforms: p ↦ scale · rotation · p + offset. Never a mirror. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

typedef struct {
    double rotation[3][3];
    double scale;
    double offset[3];
} MienTransform;

#define MIEN_TRANSFORM_IDENTITY ((MienTransform){.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .scale = 1})

MienVec3 mien_transform_point(const MienTransform *transform, MienVec3 point);

/* Rotates only. */
MienVec3 mien_transform_direction(const MienTransform *transform, MienVec3 direction);

MienTransform mien_transform_invert(const MienTransform *transform);

/* `first`, then `second`. */
MienTransform mien_transform_then(const MienTransform *first, const MienTransform *second);

MienTransform mien_transform_from_quaternion(MienQuaternion rotation, MienVec3 offset);

/* A rotation about the vector `turn`, by its length in radians. */
MienTransform mien_transform_from_turn(const double turn[3]);

MienQuaternion mien_transform_quaternion(const MienTransform *transform);

/* Goes the short way round. Its speed is even only between rotations that are near each other. */
MienQuaternion mien_quaternion_blend(MienQuaternion a, MienQuaternion b, float share_of_b);

/* The transform that carries `from` onto `to` with the least weighted squared error. `weights` may be NULL; a point of
 * weight 0 is not read. Returns FALSE, and leaves `result` alone, if the points are too few or lie on a line. */
gboolean mien_transform_fit(const MienVec3 *from, const MienVec3 *to, const float *weights, int count,
                            gboolean with_scale, MienTransform *result);
