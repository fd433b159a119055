#include "core/render/heat-tint.h"

#include "core/render/palette.h"

GBytes *mien_heat_map_tint(const MienHeatMap *heat, float range)
{
    gsize count = heat->mesh.topology->vertex_count;
    guint8(*tint)[4] = g_malloc_n(count, sizeof *tint);
    for (gsize vertex = 0; vertex < count; vertex++) {
        MienVec3 colour = mien_heat_colour(heat->readings[vertex] / range);
        for (int channel = 0; channel < 3; channel++)
            tint[vertex][channel] = (guint8)lroundf(255 * ((const float *)&colour)[channel]);
        tint[vertex][3] = isnan(heat->readings[vertex]) ? 0 : 255;
    }
    return g_bytes_new_take(tint, count * sizeof *tint);
}

float mien_heat_map_shown_range(const MienHeatMap *heat, float heat_range_mm)
{
    return heat->range * heat_range_mm / MIEN_HEAT_RANGE_MM;
}
