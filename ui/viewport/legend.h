/* What the colours of a heat map, a signed map or a flow stand for. */
#pragma once

#include "core/data/heat-map.h"
#include "core/data/image.h"

#include <adwaita.h>

#define MIEN_TYPE_LEGEND (mien_legend_get_type())
G_DECLARE_FINAL_TYPE(MienLegend, mien_legend, MIEN, LEGEND, AdwBin)

/* Its buttons use the viewer's action "adjust". */
GtkWidget *mien_legend_new(void);

void mien_legend_show_heat(MienLegend *legend, float range_mm);
void mien_legend_show_heat_map(MienLegend *legend, const MienHeatMap *heat, float heat_range_mm);

/* It hides for NULL, and for an image whose colours speak for themselves. */
void mien_legend_show_image(MienLegend *legend, const MienImage *image, float range);
