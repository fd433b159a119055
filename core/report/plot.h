/* Plots for report.html, as inline SVG. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

typedef enum {
    MIEN_PLOT_LINE = 1 << 0,
    MIEN_PLOT_DOTS = 1 << 1,
} MienPlotStyle;

typedef struct {
    const char *label; /* for the legend; may be NULL */
    MienPlotStyle style;
    int count;
    const MienVec2 *points; /* those that are not finite are left out */
} MienPlotSeries;

/* The axes fit the points. */
void mien_page_plot(GString *page, const char *x_label, const char *y_label, const MienPlotSeries *series,
                    int series_count);
