/* A blendshape rig: a neutral mesh and named shapes, each an offset for every vertex. A template is a rig.
 *
 * Shapes are the controls: takes and poses give a weight to each. Correctives are further offsets whose weights follow
 * from those of the shapes. Together they are the rig's targets, shapes first. Joints move the result. */
#pragma once

#include "core/data/joints.h"
#include "core/data/mesh.h"

#define MIEN_MOST_DRIVERS 8

/* With several drivers it is a combination, whose weight is the product of theirs.
 *
 * With one it is an in-between: its weight rises from 0 to 1 as the driver's goes from the in-between below (or 0) to
 * `peak`, and falls to 0 again at the one above (or 1). Its offsets are what it adds to peak · shape. */
typedef struct {
    int driver_count;
    int drivers[MIEN_MOST_DRIVERS]; /* shapes */
    float peak;                     /* of an in-between: above 0 and below 1 */
} MienCorrective;

/* The weights that a shape may take. */
typedef struct {
    float low, high;
} MienRange;

typedef struct {
    MienMesh neutral;
    int shape_count;
    GStrv shape_names;
    MienVec3 *offsets; /* target after target */
    MienRange *ranges; /* of each shape; 0 to 1 unless the rig's file says otherwise */
    int corrective_count;
    GStrv corrective_names;
    MienCorrective *correctives;
    MienJoints *joints; /* may be NULL */
    int texture_count;
    GBytes **textures; /* that its file gave its materials, as a scan has them */
} MienRig;

MIEN_DECLARE_VALUE(MienRig, rig)

/* A rig with a copy of `neutral`'s points, its topology and locators, and shapes that move nothing yet. */
MienRig *mien_rig_new(const MienMesh *neutral, int shape_count, char *const *shape_names);

/* The same with the names, ranges, correctives and textures of `like`, but not its joints. */
MienRig *mien_rig_new_like(const MienMesh *neutral, const MienRig *like);

/* A copy that may still be changed. It shares the joints. */
MienRig *mien_rig_copy(const MienRig *rig);

/* Adds a corrective that moves nothing yet, and gives its number as a target. `offsets` may move. */
int mien_rig_add_corrective(MienRig *rig, const char *name, MienCorrective corrective);

/* Refs `joints`, which may be NULL, and drops those that the rig had. */
void mien_rig_set_joints(MienRig *rig, const MienJoints *joints);

/* Refs the textures, any of which may be NULL, for a rig that has none yet. */
void mien_rig_set_textures(MienRig *rig, GBytes *const *textures, int count);

static inline int mien_rig_target_count(const MienRig *rig)
{
    return rig->shape_count + rig->corrective_count;
}

static inline const char *mien_rig_target_name(const MienRig *rig, int target)
{
    return target < rig->shape_count ? rig->shape_names[target] : rig->corrective_names[target - rig->shape_count];
}

/* The offsets of a shape, or of any target. */
static inline MienVec3 *mien_rig_shape(const MienRig *rig, int shape)
{
    return rig->offsets + (gsize)shape * rig->neutral.topology->vertex_count;
}

/* The driver's weights between which an in-between shows. */
MienRange mien_rig_in_between_span(const MienRig *rig, int corrective);

/* The weight of one corrective, given those of the shapes. */
float mien_rig_corrective_weight(const MienRig *rig, int corrective, const float *weights);

/* The weights of all the targets, given those of the shapes. */
void mien_rig_target_weights(const MienRig *rig, const float *weights, float *target_weights);

/* points = neutral + Σ weights[s] · shape s, and the correctives that they call for */
void mien_rig_evaluate(const MienRig *rig, const float *weights, MienVec3 *points);

/* The same, and then the joints. Either of `weights` and `joint_poses` may be NULL. */
void mien_rig_pose(const MienRig *rig, const float *weights, const MienJointPose *joint_poses, MienVec3 *points);
