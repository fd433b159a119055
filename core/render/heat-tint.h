/* A heat map's readings as colours. */
#pragma once

#include "core/data/heat-map.h"

/* A tint as palette.h has them: hottest at `range`, and clear where there is no reading. */
GBytes *mien_heat_map_tint(const MienHeatMap *heat, float range);

/* The heat map's own range, widened or narrowed as `heat_range_mm` has been from MIEN_HEAT_RANGE_MM. */
float mien_heat_map_shown_range(const MienHeatMap *heat, float heat_range_mm);
