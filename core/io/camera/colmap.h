/* COLMAP's text model: cameras.txt has the lenses, and images.txt a pose for each picture. */
#pragma once

#include "core/camera/cameras.h"

#define MIEN_COLMAP_LENSES "cameras.txt"
#define MIEN_COLMAP_POSES "images.txt"

/* A camera for each folder that the pictures are in, with the pose of its first picture; or, where they are all in one
 * folder, for each picture. */
MienCameras *mien_colmap_read(const char *lenses_path, const char *poses_path, GError **error);

/* The two files' contents. Skew and a thin prism are left out. */
GBytes *mien_colmap_encode_lenses(const MienCameras *cameras);
GBytes *mien_colmap_encode_poses(const MienCameras *cameras);
