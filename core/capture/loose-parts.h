/* What markers do not sit on: lashes go with the lids, and the lower teeth with a jaw. Private to core/capture. */
#pragma once

#include "core/capture/bones.h"

/* `marker_joints` with the loose parts skinned too, and with MIEN_JAW_BONE as the last joint if the head allows it. */
MienJoints *mien_skin_loose_parts(const MienMesh *head, const MienJoints *marker_joints);

/* The jaw turns about its hinge as far as the markers on the chin do. `motions` has those of all the markers. */
MienJointPose mien_jaw_pose(const MienMesh *head, const MienJoints *joints, const MienVec3 *motions, float millimetres);
