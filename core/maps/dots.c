#include "core/maps/dots.h"

#define RING_SAMPLES 12

/* A dot's colour is at least this far from the skin's, and this many times further than the skin around it strays. */
#define LEAST_CONTRAST 0.15f
#define CONTRAST_OVER_SKIN 4.0f

typedef struct {
    const MienBaker *baker;
    const MienScanColour *colour;
    MienVec3 centre, across, along;
} Probe;

static void sample_ring(const Probe *probe, float radius, MienVec3 *colours)
{
    for (int i = 0; i < RING_SAMPLES; i++) {
        float angle = 2 * (float)G_PI * i / RING_SAMPLES;
        MienVec3 place = mien_add_scaled(mien_add_scaled(probe->centre, probe->across, radius * cosf(angle)),
                                         probe->along, radius * sinf(angle));
        MienHit hit;
        mien_surface_nearest(probe->baker->scan_surface, place, INFINITY, &hit);
        colours[i] = mien_scan_colour_at(probe->colour, hit.at);
    }
}

static gboolean is_dot(const Probe *probe, float radius)
{
    MienVec3 outer[RING_SAMPLES], inner[RING_SAMPLES], skin = {0};
    sample_ring(probe, radius, outer);
    sample_ring(probe, radius / 5, inner); /* a ring, since a locator is never dead centre */
    for (int i = 0; i < RING_SAMPLES; i++)
        skin = mien_add_scaled(skin, outer[i], 1.0f / RING_SAMPLES);
    float stray = 0, contrast = 0;
    for (int i = 0; i < RING_SAMPLES; i++) {
        stray += mien_distance(outer[i], skin) / RING_SAMPLES;
        contrast = MAX(contrast, mien_distance(inner[i], skin));
    }
    return contrast > LEAST_CONTRAST && contrast > CONTRAST_OVER_SKIN * stray;
}

GArray *mien_find_dots(const MienBaker *baker, const MienScanColour *colour, float radius_mm)
{
    const MienLocators *locators = baker->wrap->mesh.locators;
    float radius = radius_mm / baker->millimetres;
    GArray *dots = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    for (int i = 0; i < locators->count; i++) {
        MienHit hit;
        if (!mien_surface_nearest(baker->scan_surface, locators->points[i], radius, &hit))
            continue;
        MienVec3 across = mien_perpendicular(hit.normal);
        if (is_dot(&(Probe){baker, colour, hit.position, across, mien_cross(hit.normal, across)}, radius))
            g_array_append_val(dots, locators->points[i]);
    }
    return dots;
}
