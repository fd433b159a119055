/* Where an object of a glTF or FBX file is, and how keyframes move it. */
#pragma once

#include "core/data/joints.h"

/* An affine map, which may scale unevenly or mirror: p ↦ rows · (p, 1). */
typedef struct {
    double rows[3][4];
} MienPlacement;

#define MIEN_PLACEMENT_IDENTITY ((MienPlacement){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

MienPlacement mien_placement_within(const MienPlacement *parent, const MienPlacement *child);

/* The identity for one that flattens space, and so has no inverse. */
MienPlacement mien_placement_invert(const MienPlacement *placement);

/* `w` is 1 for a point and 0 for an offset. */
MienVec3 mien_placement_apply(const MienPlacement *placement, MienVec3 vector, double w);

/* The same for three doubles, which are rounded only once. */
MienVec3 mien_placement_apply_doubles(const MienPlacement *placement, const double *vector, double w);

gboolean mien_placement_mirrors(const MienPlacement *placement);

/* p ↦ scale · p + offset, axis by axis. Either may be NULL. */
MienPlacement mien_placement_scale_and_move(const double *scale, const double *offset);

/* From 16 numbers, column after column. */
MienPlacement mien_placement_from_matrix(const double *matrix);

/* From x, y, z and w, of any length. */
MienPlacement mien_placement_from_quaternion(const double *quaternion);

/* Turns by `degrees` about x, y and z, in the order that `order` spells, such as "xyz". */
MienPlacement mien_placement_from_angles(const double *degrees, const char *order);

/* As a turn about `pivot` and an offset. `is_rigid` is cleared if that leaves out a scale or a shear. */
MienJointPose mien_placement_pose(const MienPlacement *placement, MienVec3 pivot, gboolean *is_rigid);

/* How a curve goes from a keyframe to the next. */
typedef enum { MIEN_EASE_LINEAR, MIEN_EASE_STEP, MIEN_EASE_CUBIC } MienEase;

/* A curve is a GArray of these, at least one, with rising times. */
typedef struct {
    double time; /* seconds */
    float value, slope_in, slope_out;
    MienEase ease;
} MienKeyframe;

/* The last keyframe at or before `time`, or the first. `share` is how far it is from there to the next, from 0 to 1. */
const MienKeyframe *mien_curve_find(const GArray *curve, double time, double *share);

double mien_curve_value(const GArray *curve, double time);

/* Whether it has keyframes, whose times rise and whose numbers are finite. */
gboolean mien_curve_is_sound(const GArray *curve);
