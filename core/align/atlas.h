/* Where optical flow is measured: the moving skin, laid out by the template's UVs in one square, at several levels of
 * detail. Each level has half the texels a side of the one before. */
#pragma once

#include "core/align/skin.h"
#include "core/geometry/texels.h"

/* Flow is measured for cells of this many texels a side. */
enum { MIEN_ATLAS_LEVELS = 4, MIEN_ATLAS_CELL = 4 };

/* The middle of a cell of the finest level. */
typedef struct {
    int x, y; /* in cells */
    MienSurfacePoint at;
} MienAtlasSample;

typedef struct {
    int size;
    float texel_mm;
    MienTexels *texels; /* of the skin's triangles; its topology has the atlas's own UVs */
    int sample_count;
    MienAtlasSample *samples;
} MienAtlas;

/* Texels span about `texel_mm` on the face. NULL for a template without usable UVs. */
MienAtlas *mien_atlas_new(const MienSkin *skin, float texel_mm);
void mien_atlas_free(MienAtlas *atlas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienAtlas, mien_atlas_free)

/* The gradients of the finest level's x and y over a triangle of the skin at `points`, in texels a millimetre. */
typedef struct {
    MienVec3 x, y;
} MienAtlasFrame;

/* One for each triangle. */
MienAtlasFrame *mien_atlas_frames(const MienAtlas *atlas, const MienVec3 *points);
