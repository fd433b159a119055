/* The first look at a set of maps, before they are compressed. */
#pragma once

#include "core/pca/compress.h"

/* Sets the basis's base and its tile. */
gboolean mien_pca_survey(MienBasis *basis, const MienMapSet *maps, MienProgress *progress, GError **error);

/* An item's tile in 8 bits. Fails if it is missing, or of another size than `base`'s. */
MienImage *mien_pca_load_tile(const MienMapSet *maps, int item, const MienMap *base, int udim, GError **error);
