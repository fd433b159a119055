/* The last stage of compression: a basis's base goes from 16 bits to 8, or to BC7. */
#pragma once

#include "core/data/basis.h"

/* A `guest`, which may be NULL, is a grey basis with the same tiles, and gets the alpha of the BC7 textures. */
void mien_pca_quantise_base(MienBasis *basis, MienBasis *guest, gboolean is_bc7);
