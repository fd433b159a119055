/* Landmark tracks as trackers write them: a table for each camera, named after it. docs/landmarks.md gives the layouts.
 */
#pragma once

#include "core/camera/tracks.h"

/* The table at `path`, or those in that folder. */
GPtrArray *mien_track_files(const char *path, GError **error);

/* The cameras' frames are matched by number. `frame_rate` gives the times of files that have none. */
MienTracks *mien_tracks_read(const char *path, double frame_rate, GError **error);

/* One camera's table, in OpenFace's layout with a confidence for each landmark. */
GBytes *mien_tracks_encode(const MienTracks *tracks, int camera);
