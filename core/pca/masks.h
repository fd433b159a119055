/* The soft regions of a basis: found from where the textures change, or painted. */
#pragma once

#include "core/data/basis.h"
#include "core/data/mask.h"

/* Gives the basis `region_count` compact regions that share the change about evenly. `places` are points of the tile,
 * from 0 to 1 across and down, and `changes` say how much the textures vary at each. */
void mien_pca_find_regions(MienBasis *basis, int region_count, const MienVec2 *places, const float *changes, int count);

/* Gives it a region for each painted layer, and one more for the unpainted rest if there is room. */
gboolean mien_pca_paint_regions(MienBasis *basis, const MienMask *painted, GError **error);
