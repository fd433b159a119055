/* Calibrations of any kind that Mien reads. */
#pragma once

#include "core/camera/cameras.h"

/* Whether `path` is named like an OpenCV file, or like one of COLMAP's two. */
gboolean mien_camera_file_is(const char *path);

/* The files that make up the calibration at `path`, which is one of them or their folder. */
GPtrArray *mien_camera_files(const char *path, GError **error);

MienCameras *mien_cameras_read(const char *path, GError **error);
