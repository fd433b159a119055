/* From a fit's floats to the textures that are shipped. Each stage makes up for what the one before lost: the weights
 * are fitted again to the quantised components, and the base to both. */
#pragma once

#include "core/pca/fit.h"

/* Gives the fit's basis its components, its weights, and a base that is still in 16 bits. */
gboolean mien_pca_quantise(MienPcaFit *fit, const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error);
