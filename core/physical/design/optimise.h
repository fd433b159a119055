/* The thickness with which a skin comes nearest to several expressions at once. The outer surface and the attachments
 * stay as they are.
 *
 * The unknowns are the thickness field's samples and each pose's motors, and every trial is in equilibrium. They are
 * found by Gauss-Newton within bounds on the draft, and the thickness is then polished on the skin's own shell, with
 * its adjoint gradient and the draft's Hessian. */
#pragma once

#include "core/physical/design/skin-pose.h"

typedef struct {
    int sample_count;
    const MienMask *density; /* may be NULL */
    double least_mm, most_mm;
    double smoothness; /* 1 suits a face; 0 lets the thickness vary freely */
    int iterations;
    gboolean keeps_motors; /* as they are in the poses */
} MienThicknessOptions;

/* `poses` are those of the skin as it is. */
MienSkinVolume *mien_thickness_optimise(const MienAnimatronic *animatronic, const MienSkinPose *const *poses, int count,
                                        const MienThicknessOptions *options, MienProgress *progress, GError **error);

/* Puts into `chosen` up to `wanted` of the poses: each time the one whose miss is least like those chosen so far.
 * Returns how many. */
int mien_thickness_choose_poses(const MienSkinVolume *skin, const MienSkinPose *const *poses, int count, int wanted,
                                int *chosen);
