/* What optical flow sees of a scan: its colour and curvature, projected into the atlas, band-passed at each level and
 * evened out in contrast. That takes away lighting, exposure and flushing, and lets a faint pore count like stubble. A
 * byte a sample, so that those of a whole shoot fit in memory. */
#pragma once

#include "core/align/atlas.h"
#include "core/align/fit.h"
#include "core/data/scan.h"

typedef enum { MIEN_FEATURE_CURVATURE, MIEN_FEATURE_LIGHTNESS, MIEN_FEATURE_REDNESS, MIEN_FEATURE_COUNT } MienFeature;

/* One standard deviation of a feature. */
enum { MIEN_FEATURE_UNIT = 40 };

typedef struct {
    int size;
    gint8 *planes[MIEN_FEATURE_COUNT]; /* size × size; 0 where there is no skin */
    guint8 *valid;                     /* for each cell: whether the scan shows all of it */
} MienFeatureLevel;

typedef struct {
    MienFeatureLevel levels[MIEN_ATLAS_LEVELS];
    gboolean coloured;
} MienFeatures;

/* Projects `scan`, which is the fit's, through the fit's skin, where that is locked to it. */
MienFeatures *mien_features_new(const MienAtlas *atlas, const MienFit *fit, const MienScan *scan, GError **error);
void mien_features_free(MienFeatures *features);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFeatures, mien_features_free)

/* The level with each cell read from `offsets` away, in its own texels. */
MienFeatureLevel mien_feature_level_shift(const MienFeatureLevel *level, const MienVec2 *offsets);
void mien_feature_level_clear(MienFeatureLevel *level);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienFeatureLevel, mien_feature_level_clear)
