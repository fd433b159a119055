/* What every map baker shares: the wrap's skin, the scan laid on it, and a walk over a tile's texels that finds the
 * point of the scan under each. Private to core/maps. */
#pragma once

#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/geometry/texels.h"
#include "core/maps/maps.h"

typedef struct {
    const MienWrap *wrap;
    const MienScan *scan;
    MienMapOptions options;
    float millimetres; /* in the wrap's unit, which is the unit of everything here */
    MienParts *parts;
    GArray *udims;     /* the tiles that hold skin */
    MienVec3 *normals; /* of the wrap */
    MienVec3 *scan_points;
    MienVec3 *scan_normals; /* NULL until mien_baker_smooth_scan() */
    MienSurface *scan_surface;
} MienBaker;

/* Borrows the wrap and the scan. */
MienBaker *mien_baker_new(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, GError **error);
void mien_baker_free(MienBaker *baker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienBaker, mien_baker_free)

void mien_baker_smooth_scan(MienBaker *baker);

typedef struct {
    MienSurfacePoint on_wrap, on_scan;
    MienVec3 position, normal; /* on the wrap */
    float height;              /* of the scan above that, along the normal */
    float side;                /* −1 where the scan's triangle is wound inside out, else 1 */
} MienTexel;

/* Fills in a texel's channels, and returns how far to trust them, from 0 to 1. Called from several threads. */
typedef float (*MienShadeFunc)(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels);

/* A float image of `channels` and a weight, as core/image/fill.h wants. The weight is 0 where the scan has nothing. */
MienImage *mien_baker_project(const MienBaker *baker, const MienTexels *texels, int channels, MienShadeFunc shade,
                              gpointer data);

/* The millimetres that a typical texel of that tile spans. */
float mien_baker_texel_mm(const MienBaker *baker, const MienTexels *texels);

/* Fills a projection's gaps, fading to zero over a few millimetres, and blurs it by `blur_mm`. */
MienImage *mien_baker_denoise(const MienBaker *baker, const MienTexels *texels, MienImage *projection, float blur_mm);

/* Makes one tile, of floats, whose last channel is spare. */
typedef MienImage *(*MienTileFunc)(const MienBaker *baker, const MienTexels *texels, int udim, gpointer data);

/* Makes every tile, pads it beyond its islands, and drops the spare channel. */
MienMap *mien_baker_bake(const MienBaker *baker, MienTileFunc make_tile, gpointer data, MienContent content,
                         MienProgress *progress, GError **error);

/* A triangle's area in its UVs, doubled, and signed by its winding there. */
float mien_triangle_uv_cross(const MienTopology *topology, int triangle);
