/* Joints and the skin that follows them, for motion that is not a shape: eyeballs that turn, and what shapes miss at
 * lids and lips. Everything is in the rig's own coordinates, with the head at rest.
 *
 *     p′ = p + Σ joint j: share j · (rotation j · (p − pivot j) + pivot j + offset j − p)
 *
 * What a vertex's shares leave of 1 stays with the head. */
#pragma once

#include "core/base/vector.h"
#include "core/data/value.h"

/* As many as game engines take. */
#define MIEN_MOST_INFLUENCES 4

typedef struct {
    int joints[MIEN_MOST_INFLUENCES]; /* 0 where the share is 0 */
    float shares[MIEN_MOST_INFLUENCES];
} MienInfluences;

/* A joint's whole motion within the head, its parent's included. */
typedef struct {
    MienQuaternion rotation; /* about the pivot */
    MienVec3 offset;
} MienJointPose;

#define MIEN_JOINT_AT_REST ((MienJointPose){.rotation = {0, 0, 0, 1}})

typedef struct {
    MienValue value;
    int count, vertex_count;
    GStrv names;
    MienVec3 *pivots;
    int *parents; /* an earlier joint, or −1 for the head. Only files care: poses do not depend on it. */
    MienInfluences *influences;
} MienJoints;

MIEN_DECLARE_VALUE(MienJoints, joints)

/* Copies the names. The joints, at least one, hang from the head and move nothing yet. */
MienJoints *mien_joints_new(int count, char *const *names, int vertex_count);

/* A copy that may still be changed. */
MienJoints *mien_joints_copy(const MienJoints *joints);

/* Moves `points` by a pose for each joint. */
void mien_joints_apply(const MienJoints *joints, const MienJointPose *poses, MienVec3 *points);
