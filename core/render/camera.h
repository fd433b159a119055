/* A turntable camera that looks at the stage (see stage.h). Places in a picture are in pixels from its top left. */
#pragma once

#include "core/base/transform.h"

typedef struct {
    MienVec3 target;
    float distance;
    float yaw, pitch; /* degrees that the eye has gone round to the right, and up */
} MienCamera;

typedef struct {
    int width, height;
} MienSize;

/* From the front, with the stage's unit sphere just filling the picture's shorter side. */
MienCamera mien_camera_home(void);

/* From the stage to the eye's space: x to the right, y up, and z towards the eye. */
MienTransform mien_camera_view(const MienCamera *camera);

/* The pixels that one unit covers, one unit in front of the eye. */
float mien_camera_focal_length(MienSize size);

/* Nothing nearer to the eye than this is drawn. */
float mien_camera_near(const MienCamera *camera);

/* Where a point of the stage is in the picture, with its depth as z. A point behind the eye has a negative depth. */
MienVec3 mien_camera_project(const MienCamera *camera, MienSize size, MienVec3 point);

/* The ray through a place in the picture, on the stage. `direction` has unit length. */
void mien_camera_ray(const MienCamera *camera, MienSize size, MienVec2 place, MienVec3 *origin, MienVec3 *direction);

/* Slides the target along the line of sight to `depth` from the eye. The picture stays as it is, but orbiting, panning
 * and zooming then hold on to what lies at that depth. */
void mien_camera_focus(MienCamera *camera, float depth);

/* The camera that sees the same, but upright, once the stage has been moved by `move`. */
MienCamera mien_camera_carry(const MienCamera *camera, const MienTransform *move);

void mien_camera_orbit(MienCamera *camera, float yaw, float pitch);

/* Moves the picture by `pixels`. */
void mien_camera_pan(MienCamera *camera, MienSize size, MienVec2 pixels);

/* Magnifies the picture by `factor` about `place`. */
void mien_camera_zoom(MienCamera *camera, MienSize size, MienVec2 place, float factor);
