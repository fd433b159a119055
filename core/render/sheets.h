/* Values that are not maps, laid out as maps for the 2D view. */
#pragma once

#include "core/data/basis.h"
#include "core/data/mask.h"

/* A basis is shown page by page: its base, each component, its regions, then each of its items decoded. */
GStrv mien_basis_page_names(const MienBasis *basis);
MienMap *mien_basis_page(const MienBasis *basis, int page);

/* A mask in the UVs of its mesh's skin: grey for one layer, coloured for regions. NULL for a mesh without UVs. */
MienMap *mien_mask_sheet(const MienMask *mask);
