/* Where the fit of a model begins. */
#pragma once

#include "core/pca/model.h"

/* The first weights for a sample with those covers: each region's principal components, turned so that the same value
 * means much the same on both sides of a border. */
MienPcaModel *mien_pca_model_start(const MienPcaSketch *sample, const MienPcaCover *covers, int region_count,
                                   int component_count);
