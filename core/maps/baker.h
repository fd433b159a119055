/* What every map baker shares: the wrap's skin, the scan laid on it, and a walk over a tile's texels that finds the
 * point of the scan under each. Private to core/maps. */
#pragma once

#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/geometry/tangents.h"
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
    MienVec3 *scan_normals; /* NULL until mien_baker_study_shape() */
    MienSurface *scan_surface;
    float detail_mm; /* texels finer than this would show nothing more; 0 if every texel counts */
} MienBaker;

/* Borrows the wrap and the scan. */
MienBaker *mien_baker_new(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, GError **error);
void mien_baker_free(MienBaker *baker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienBaker, mien_baker_free)

/* For a map of the scan's shape: finds its normals, and how much detail it holds. */
void mien_baker_study_shape(MienBaker *baker);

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

/* The millimetres of skin that span that tile, at its typical density. */
float mien_baker_tile_mm(const MienBaker *baker, int udim);

/* Fills a projection's gaps, fading to zero over a few millimetres, and smooths it. */
MienImage *mien_baker_denoise(const MienBaker *baker, const MienTexels *texels, MienImage *projection);

/* Makes one tile, of floats, whose last channel is spare. */
typedef MienImage *(*MienTileFunc)(const MienBaker *baker, const MienTexels *texels, gpointer data);

/* Makes every tile, no finer than `detail_mm` asks, pads it beyond its islands, and enlarges it to the size wanted. */
MienMap *mien_baker_bake(const MienBaker *baker, MienTileFunc make_tile, gpointer data, MienContent content,
                         MienProgress *progress, GError **error);
