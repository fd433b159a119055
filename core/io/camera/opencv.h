/* Calibrations that OpenCV has saved. It fixes no names for their matrices, so the usual ones are all known:
 * docs/landmarks.md lists them. */
#pragma once

#include "core/camera/cameras.h"

/* The cameras of some YAML and XML files, which may each hold a part of a camera. */
MienCameras *mien_opencv_read(const GPtrArray *paths, GError **error);
