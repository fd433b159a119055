/* Match Markers: where on a rig's face each of a take's markers belongs.
 *
 * A marker takes the place that the artist gave it, or else the locator of its name. The others are laid over the face
 * by their shape (align.h), and then each is moved to where the rig would move as it does (refine.h). */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/mocap/matches.h"

/* `placed`, which may be NULL, holds the artist's places under the markers' names; NaN leaves a marker out. Markers
 * that cannot be matched are warned of, and have no place. The rig need not have shapes. Fails only if cancelled. */
MienMatches *mien_markers_match(const MienRig *rig, const MienTake *take, const MienLocators *placed,
                                MienProgress *progress, GError **error);
