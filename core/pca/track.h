/* A performance's textures over its take, as a take of its own. */
#pragma once

#include "core/base/progress.h"
#include "core/data/performance.h"

typedef enum {
    MIEN_TRACK_SHARES,  /* channels such as “diffuse.0.smile”: region 0's share of that scan */
    MIEN_TRACK_WEIGHTS, /* channels such as “diffuse.0.11.r”: its weight of component 11 in red */
} MienTextureTrack;

/* Needs a take. Captured textures are no blend of scans, and always give their weights. */
MienTake *mien_performance_texture_track(const MienPerformance *performance, MienTextureTrack kind,
                                         MienProgress *progress, GError **error);
