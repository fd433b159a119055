/* A scan's colour at any point of it, from its textures or its vertex colours; grey without either. */
#pragma once

#include "core/data/scan.h"

typedef struct MienScanColour MienScanColour;

/* Borrows the scan, and decodes its textures. */
MienScanColour *mien_scan_colour_new(const MienScan *scan, GError **error);
void mien_scan_colour_free(MienScanColour *colour);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienScanColour, mien_scan_colour_free)

/* Whether it has a texture or vertex colours. */
gboolean mien_scan_has_colour(const MienScan *scan);

/* Shrinks the textures until a texel spans at least half of `spacing`, in the scan's unit, so that samples taken that
 * far apart do not alias. */
void mien_scan_colour_prefilter(MienScanColour *colour, float spacing);

/* sRGB, from 0 to 1. May be called from several threads. */
MienVec3 mien_scan_colour_at(const MienScanColour *colour, MienSurfacePoint at);
