/* Gaze: joints that turn a rig's eyeballs. `upright` carries the rig to stand with Y up and its face towards +Z. */
#pragma once

#include "core/base/transform.h"
#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/geometry/adjacency.h"

typedef struct {
    MienVec3 centre;
    float radius; /* 0 for a part that is no ball */
} MienBall;

/* For each part that is not flagged as `moving`, the ball that it is, if it is round and could be an eye. */
MienBall *mien_find_balls(const MienMesh *mesh, const MienParts *parts, const guint8 *moving);

/* MIEN_LEFT_EYE and MIEN_RIGHT_EYE, at the centres of the eyeballs; NULL if there is no such pair. An eyeball is a
 * loose part that is most of a ball and that no shape moves, with all that lies within it. */
MienJoints *mien_eye_joints_new(const MienRig *rig, const MienTransform *upright);

/* Turns the eyes of `solved`, a take for `rig`: by the eye angles of `source`, or else by its eyeLook weights. For a
 * take of markers the solved weights stand in, and both eyes look the same way, since lids tell little of each.
 *
 * The rig's own eye joints are used if it has them. Returns FALSE if there is no gaze, or nothing to turn. */
gboolean mien_take_add_gaze(MienTake *solved, const MienTake *source, const MienRig *rig, const MienTransform *upright);
