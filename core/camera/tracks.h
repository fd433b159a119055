/* Landmarks that a tracker has followed through the pictures of one or more cameras. */
#pragma once

#include "core/base/vector.h"
#include "core/data/value.h"

typedef struct {
    MienVec2 pixel;
    float confidence; /* up to 1; 0 in a gap */
} MienSighting;

typedef struct {
    MienValue value;
    int camera_count, frame_count, landmark_count;
    GStrv camera_names, landmark_names;
    double *times;           /* seconds, rising */
    MienSighting *sightings; /* [frame][camera][landmark] */
} MienTracks;

MIEN_DECLARE_VALUE(MienTracks, tracks)

/* Copies the names. It starts as one long gap. */
MienTracks *mien_tracks_new(int frame_count, int camera_count, char *const *camera_names, int landmark_count,
                            char *const *landmark_names);

static inline MienSighting *mien_tracks_at(const MienTracks *tracks, int frame, int camera)
{
    return tracks->sightings + ((gsize)frame * tracks->camera_count + camera) * tracks->landmark_count;
}
