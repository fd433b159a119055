/* A skin as its motors hold it for one expression. As a mesh it is the deformed skin, and reads its miss. */
#pragma once

#include "core/physical/design/attempt.h"

typedef struct {
    MienHeatMap heat;
    MienVec3 *target; /* how far each of the shell's vertices should have moved */
    int motor_count, link_count;
    GStrv motor_names, link_names;
    double *motors;
    MienVec3 *forces; /* newtons that each link puts on the skin */
    /* Root mean squares over the outer surface: of the miss, and of the miss that a rigid skin would have. */
    double miss_mm, motion_mm;
} MienSkinPose;

MIEN_DECLARE_VALUE(MienSkinPose, skin_pose)

/* Finds the motors that bring the skin nearest to `target`. `strain`, which may be NULL, gets the same mesh reading its
 * strain. */
MienSkinPose *mien_skin_pose_solve(const MienAnimatronic *animatronic, const MienVec3 *target, MienHeatMap **strain,
                                   MienProgress *progress, GError **error);

/* The equilibrium that an attempt on the skin's own shell is in. */
MienSkinPose *mien_skin_pose_of(const MienAttempt *attempt);

/* Fails unless the pose was solved with these actuators. */
gboolean mien_skin_pose_check(const MienSkinPose *pose, const MienActuators *actuators, GError **error);

/* Tables with a row for each of `count` named poses of one head: its motors, or the force on each link. */
GBytes *mien_skin_poses_encode_motors(const MienSkinPose *const *poses, char *const *names, int count);
GBytes *mien_skin_poses_encode_forces(const MienSkinPose *const *poses, char *const *names, int count);
