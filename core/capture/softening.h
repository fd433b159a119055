/* Skin that follows the nearest marker alone is flat at each marker and steep between them, which shows as lumps on a
 * cheek. So the shares are blurred along the skin, and the bones then move as far as it takes for the skin at each
 * marker still to follow it: the way in which a spline's control points overshoot the curve. Private to core/capture.
 */
#pragma once

#include "core/data/joints.h"
#include "core/data/mesh.h"

/* Blurs the shares of joints that are not yet shared. Returns the count × count matrix that turns the motions of the
 * markers, which are at the pivots, into the offsets of the joints. */
float *mien_soften_joints(MienJoints *joints, const MienMesh *head, float millimetres, GError **error);
