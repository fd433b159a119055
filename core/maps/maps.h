/* Maps baked from a scan into the UVs of its wrap. Each has a tile for every UDIM that holds skin, with its gaps filled
 * and its islands padded. docs/maps.md gives the methods. */
#pragma once

#include "core/base/progress.h"
#include "core/data/map.h"
#include "core/data/scan.h"
#include "core/data/wrap.h"

typedef struct {
    int size; /* of a tile, in pixels */
    MienDepth depth;
    float reach_mm;     /* how far from the wrap the scan is looked for */
    float smoothing_mm; /* the blur that takes the scanner's noise out of relief */
} MienMapOptions;

typedef struct {
    const MienMap *neutral; /* the neutral's colour, which fills this scan's gaps; NULL for the neutral itself */
    gboolean match_exposure;
    float dot_radius_mm; /* dots painted at the locators are removed within it; 0 keeps them */
} MienColourOptions;

MienMap *mien_project_colour(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                             const MienColourOptions *colour, MienProgress *progress, GError **error);

/* Tangent-space normals. Green points up the image, as in glTF, unless it is flipped for DirectX. */
MienMap *mien_bake_normal(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                          gboolean flip_green, MienProgress *progress, GError **error);

/* Millimetres from the wrap, rounded between its vertices as a subdivision would, out to the scan. */
MienMap *mien_bake_displacement(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                                MienProgress *progress, GError **error);

/* The scan's mean curvature in 1/mm: positive on ridges, negative in wrinkles. */
MienMap *mien_bake_curvature(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                             MienProgress *progress, GError **error);

/* The share of even light from all around that reaches the skin: 1 in the open. */
MienMap *mien_bake_occlusion(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, int rays,
                             MienProgress *progress, GError **error);
