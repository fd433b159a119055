/* Real cameras, as a calibration describes them. A camera looks along its +z, with x to the right and y down, and the
 * centres of its pixels are at whole coordinates: OpenCV's conventions. */
#pragma once

#include "core/base/progress.h"
#include "core/base/transform.h"
#include "core/data/value.h"

/* The terms of a lens, in OpenCV's order. With (x, y) on the plane z = 1 and r² = x² + y², a plain lens gives
 *   x′ = x·(1 + k1·r² + k2·r⁴ + k3·r⁶) / (1 + k4·r² + k5·r⁴ + k6·r⁶) + 2·p1·x·y + p2·(r² + 2·x²) + s1·r² + s2·r⁴
 * and y′ alike, with p1 and p2 exchanged, and s3 and s4. A fisheye first scales (x, y) so that r is the angle from the
 * axis, and its radial factor is 1 + k1·r² + k2·r⁴ + k3·r⁶ + k4·r⁸. */
typedef struct {
    double k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4;
} MienDistortion;

typedef struct {
    MienTransform to_camera;          /* from the world; never scaled */
    double focal[2], centre[2], skew; /* pixels */
    MienDistortion distortion;
    int width, height; /* 0 where the calibration does not say */
    gboolean is_fisheye;
    float gain[3]; /* what its red, green and blue light is multiplied by to match the other cameras */
} MienCalibration;

#define MIEN_CALIBRATION_INITIAL ((MienCalibration){.to_camera = MIEN_TRANSFORM_IDENTITY, .gain = {1, 1, 1}})

typedef struct {
    MienValue value;
    int count;
    GStrv names;
    MienCalibration *calibrations;
    float millimetres; /* in one unit of their world; 0 if it is not known */
    float marker_mm;   /* how wide the markers on the actor show in their pictures; 0 if there are none */
} MienCameras;

MIEN_DECLARE_VALUE(MienCameras, cameras)

MienCameras *mien_cameras_new(void);
void mien_cameras_add(MienCameras *cameras, const char *name, const MienCalibration *calibration);

/* The camera that a file or folder called `name` belongs to: the one of that name in any letter case, or else the only
 * one whose name ends in the same number ("cam02" for "2"). -1, with an error that lists the cameras, if none. */
int mien_cameras_find(const MienCameras *cameras, const char *name, GError **error);

/* The same camera in another world, whose points `to_world` carries into this one. */
MienCalibration mien_calibration_moved(const MienCalibration *calibration, const MienTransform *to_world);

/* Where the camera stands in the world. */
MienVec3 mien_calibration_eye(const MienCalibration *calibration);

/* The pixel that shows a point of the world, and as z the point's depth. That is 0 for a point behind the camera, or so
 * far to the side that the lens's polynomial has folded back. */
MienVec3 mien_calibration_project(const MienCalibration *calibration, MienVec3 point);

/* What a pixel sees, on the camera's own plane z = 1: the lens undone. */
MienVec2 mien_calibration_undistort(const MienCalibration *calibration, MienVec2 pixel);

/* The point of the world that a pixel sees at `depth`. */
MienVec3 mien_calibration_unproject(const MienCalibration *calibration, MienVec2 pixel, float depth);

/* How many pixels inside the picture a projected point is; negative outside it. */
static inline float mien_calibration_margin(const MienCalibration *calibration, MienVec3 projected)
{
    float across = MIN(projected.x, calibration->width - 1 - projected.x);
    float down = MIN(projected.y, calibration->height - 1 - projected.y);
    return projected.z > 0 ? MIN(across, down) : -1;
}

/* Notes a figure of one camera, as "reprojection_px:left". */
void mien_progress_camera_figure(MienProgress *progress, const char *figure, const char *camera, double value);
