/* The head in one frame of the footage, with all that was around it. Everything is in the head's own coordinates, so it
 * is the cameras that move. */
#pragma once

#include "core/camera/cameras.h"
#include "core/capture/footage.h"
#include "core/data/rig.h"

typedef struct {
    MienMesh mesh;
    MienCameras *cameras; /* in the footage's order */
    MienLocators *markers;
    MienLocators *bones; /* those that the artist keys */
} MienCapturedFrame;

MIEN_DECLARE_VALUE(MienCapturedFrame, captured_frame)

/* `rig` and `take` come from mien_marker_bones(), and `cameras` are in the take's unit. */
MienCapturedFrame *mien_captured_frame_new(const MienRig *rig, const MienTake *take, const MienFootage *footage,
                                           const MienCameras *cameras, GError **error);
