/* Fits a rig to 2D landmark tracks: the face's own proportions, and weights and a head pose for each frame.
 * docs/landmarks.md gives the method. */
#pragma once

#include "core/base/progress.h"
#include "core/camera/cameras.h"
#include "core/camera/tracks.h"
#include "core/data/rig.h"
#include "core/data/take.h"

typedef struct {
    float likeness;  /* how far the face may differ from the rig's: 0 keeps it, and 1 suits another person */
    float smoothing; /* these two scale a belief, as Mocap Solve's do */
    float sparsity;
    float confidence;  /* sightings below it count as gaps */
    int neutral_frame; /* in which the face is at rest, or -1 if none is known */
    int width, height; /* of the pictures of an uncalibrated camera; 0 if they are not known */
} MienLandmarkOptions;

#define MIEN_LANDMARK_OPTIONS_DEFAULT ((MienLandmarkOptions){1, 1, 1, 0.5f, -1})

/* `cameras` may be NULL for the tracks of one camera, whose focal length is then solved too. `face` gets the rig with
 * the face's proportions, and a locator for each landmark that was used. The take has those as its markers, moving with
 * the head, whose pose is relative to its first. */
MienTake *mien_landmark_fit(const MienRig *rig, const MienTracks *tracks, const MienCameras *cameras,
                            const MienLandmarkOptions *options, MienRig **face, MienProgress *progress, GError **error);
