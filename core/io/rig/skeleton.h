/* A rig's joints and its take as other programs want them: one tree of bones under the head, each placed within its
 * parent, and a weight for every target, so that a file plays right with no rig logic. */
#pragma once

#include "core/data/rig.h"
#include "core/io/asset.h"

/* The name of the first bone, and its name if a joint has that one. */
#define MIEN_HEAD_BONE "head"
#define MIEN_SPARE_HEAD_BONE "head_motion"

/* The head takes what a vertex's joints leave. */
#define MIEN_MOST_BONES_A_VERTEX (MIEN_MOST_INFLUENCES + 1)

/* Strongest first. The shares sum to 1, and the bone is 0 where the share is. */
typedef struct {
    int bones[MIEN_MOST_BONES_A_VERTEX];
    float shares[MIEN_MOST_BONES_A_VERTEX];
} MienBinding;

/* Bone 0 is the head, at the origin, and bone j + 1 is joint j. At rest no bone is turned. Lengths are the mesh's. */
typedef struct {
    int count;
    GStrv names;
    int *parents;
    MienVec3 *pivots;
    MienBinding *bindings; /* for each vertex */
    int most_bones;        /* that any vertex has */

    /* There are no frames without a take. */
    int frame_count, target_count;
    double *times;        /* seconds from the first frame */
    double rate;          /* frames a second, where none are dropped */
    float *weights;       /* [frame][target] */
    MienJointPose *poses; /* [frame][bone]: a turn, and a place within the parent */
    gboolean moves_head, moves_joints;
} MienSkeleton;

MienSkeleton *mien_skeleton_new(const MienAsset *asset);
void mien_skeleton_free(MienSkeleton *skeleton);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSkeleton, mien_skeleton_free)

/* A bone's place within its parent, at rest. */
MienVec3 mien_skeleton_rest(const MienSkeleton *skeleton, int bone);

/* A frame's time, counted in frames at the rate. One that is within rounding of a whole number is made whole. */
double mien_skeleton_frame_number(const MienSkeleton *skeleton, int frame);

static inline gboolean mien_skeleton_moves(const MienSkeleton *skeleton, int bone)
{
    return bone == 0 ? skeleton->moves_head : skeleton->moves_joints;
}

/* `name`, with a number after it if it is among the `count` that are `taken`. */
char *mien_name_make_unique(const char *name, char *const *taken, int count);
