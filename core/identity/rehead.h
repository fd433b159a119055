/* A rig's way of moving, put on another head. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/wrap.h"

/* The rig's topology lying on `head`, which may be in any unit and place. A head of that topology is taken as it is;
 * any other is wrapped, and needs locators. */
MienWrap *mien_rig_lay_on_head(const MienRig *rig, const MienMesh *head, MienProgress *progress, GError **error);

/* `fitted` is a rig whose neutral is `wrap`. Gives the same rig on the head's own topology, in its unit and place. Each
 * vertex moves as the skin that lies on it does; what lies far from any, such as a body, stays still. */
MienRig *mien_rig_resample(const MienRig *fitted, const MienWrap *wrap, const MienMesh *head, MienProgress *progress,
                           GError **error);
