/* A rig with another neutral on the same topology. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mask.h"
#include "core/data/rig.h"

/* The rig with its neutral at `points`. Its locators, shapes, correctives and joints go with the skin. */
MienRig *mien_rig_reshape(const MienRig *rig, const MienVec3 *points);

typedef struct {
    float amount;         /* of the sculpt's change: 1 is the sculpt itself */
    const MienMask *mask; /* where the change applies; may be NULL */
    gboolean carry_parts; /* lashes, eyeballs and teeth that the sculpt left behind follow the skin around them */
} MienIdentityEdit;

/* Carries a sculpt of the rig's neutral to the whole rig. The sculpt may have come back in another unit or place, as
 * long as most of it is unchanged. */
MienRig *mien_rig_edit_identity(const MienRig *rig, const MienMesh *sculpt, const MienIdentityEdit *edit,
                                MienProgress *progress, GError **error);
