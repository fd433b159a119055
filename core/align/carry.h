/* Carries the parts that no scan shows along with the skin.
 *
 * Parts that cling to the outside of the skin, such as lashes, bend with it. The others form assemblies: an eyeball
 * with its iris, the teeth with the gums. An assembly keeps its shape, and in an expression it moves only as the
 * template's shapes move it. */
#pragma once

#include "core/align/skin.h"

/* `whole` has the rig's vertices before the fit, and gets them after it; `points` is the fitted skin. With `reseat`,
 * for another face rather than another expression, assemblies are moved and sized to sit behind the new skin. */
void mien_carry_parts(const MienSkin *skin, const MienVec3 *points, gboolean reseat, MienVec3 *whole);
