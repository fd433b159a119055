/* Parts the face into regions whose pixels share principal components.
 *
 * The face rectangle is a square grid of cells. The sample holds MIEN_PCA_CELL_PIXELS pixels of each, in rows from the
 * top. Each region's components are found from its cells, and each cell then joins the region that fits it best. */
#pragma once

#include "core/pca/model.h"

#define MIEN_PCA_CELL_PIXELS 32

/* Gives each of the `across` × `across` cells a region. */
guint8 *mien_pca_cluster(const MienPcaSketch *sample, int across, int region_count, int component_count);
