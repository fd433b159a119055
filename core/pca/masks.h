/* The soft regions of a basis: from clustered cells, or painted. They are pictures of `size` × `size`. */
#pragma once

#include "core/data/basis.h"
#include "core/data/mask.h"

/* `labels` has a region for each cell of a grid over the face rectangle. */
void mien_pca_soften_regions(MienBasis *basis, int size, int region_count, const guint8 *labels, int across);

/* Gives it a region for each painted layer, and one more for the unpainted rest if there is room. */
gboolean mien_pca_paint_regions(MienBasis *basis, int size, const MienMask *painted, GError **error);
