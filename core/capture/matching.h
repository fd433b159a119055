/* Makes calibrated cameras ready for projection, from one frame of their footage. */
#pragma once

#include "core/base/progress.h"
#include "core/capture/frame.h"

typedef struct {
    float marker_mm; /* how wide the markers are; 0 if they do not show */
    gboolean match_colour;
    const char *key_camera; /* whose colour is kept; "" for the one that sees the markers best */
} MienMatchOptions;

/* The cameras in the unit of `take`, with their gains. Fails, naming the camera, for one that does not show the head
 * and its markers where its calibration puts them. */
MienCameras *mien_match_cameras(const MienCameras *cameras, const MienFootage *footage, const MienRig *rig,
                                const MienTake *take, const MienMatchOptions *options, MienProgress *progress,
                                GError **error);
