/* A performance over time: marker positions, shape weights, poses of joints and of the head, or several of them.
 * Per-frame arrays go frame after frame. A solved take has the rig's shapes as its channels, and its joints if it moves
 * them, in the rig's order, and is in the rig's unit and axes. */
#pragma once

#include "core/data/rig.h"

/* The joints that gaze turns. */
#define MIEN_LEFT_EYE "eye_L"
#define MIEN_RIGHT_EYE "eye_R"

/* The head moves a point p of the rig to rotation · p + offset. */
typedef struct {
    MienQuaternion rotation;
    MienVec3 offset;
} MienHeadPose;

typedef struct {
    MienValue value;
    int frame_count, marker_count, channel_count;
    double *times; /* seconds, rising; frames need not be evenly spaced */
    GStrv marker_names;
    MienVec3 *markers; /* NaN where a marker is hidden */
    float millimetres; /* in one unit of the markers; 0 if the file does not say */
    GStrv channel_names;
    float *weights;
    MienHeadPose *head; /* may be NULL */
    int joint_count;
    GStrv joint_names;
    MienJointPose *joint_poses;
    MienJoints *joints; /* those that solving has given the rig, after its own; may be NULL */
} MienTake;

MIEN_DECLARE_VALUE(MienTake, take)

/* Copies the names. Times, markers and weights start as zeros. */
MienTake *mien_take_new(int frame_count, int marker_count, char *const *marker_names, int channel_count,
                        char *const *channel_names);

/* A copy that may still be changed. */
MienTake *mien_take_copy(const MienTake *take);

/* Gives the take these joints, at rest, in place of those that it had. Copies the names. */
void mien_take_set_joints(MienTake *take, int joint_count, char *const *joint_names);

static inline MienVec3 *mien_take_markers(const MienTake *take, int frame)
{
    return take->markers + (gsize)frame * take->marker_count;
}

static inline float *mien_take_weights(const MienTake *take, int frame)
{
    return take->weights + (gsize)frame * take->channel_count;
}

/* NULL for a take without joints. */
static inline MienJointPose *mien_take_joint_poses(const MienTake *take, int frame)
{
    return take->joint_count > 0 ? take->joint_poses + (gsize)frame * take->joint_count : NULL;
}

/* A frame's pose for each of `joints`, matched by name. Those that the take lacks are at rest. NULL if `joints` is. */
MienJointPose *mien_take_pose_joints(const MienTake *take, int frame, const MienJoints *joints);

/* `rig` with the joints that the take brings for it. `take` may be NULL. A new reference. */
MienRig *mien_take_fit_rig(const MienTake *take, const MienRig *rig);

/* The last frame at or before `time`; the first frame for an earlier time. */
int mien_take_frame_at(const MienTake *take, double time);
