/* What a set of maps would lose at each size and number of components, foreseen from a sample without compressing.
 *
 * A loss is a mean squared error in bytes, over a tile. It is measured at the maps' size and each half of that, and
 * interpolated between. */
#pragma once

#include "core/pca/survey.h"

typedef struct MienPcaForecast MienPcaForecast;

MienPcaForecast *mien_pca_forecast_new(const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error);
void mien_pca_forecast_free(MienPcaForecast *forecast);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaForecast, mien_pca_forecast_free)

/* `scale` is the size over that in the maps, up to 1. */
double mien_pca_forecast_components(const MienPcaForecast *forecast, int count, double scale);

/* Of one of the base's tiles, by its index. */
double mien_pca_forecast_base(const MienPcaForecast *forecast, int tile, double scale);
