#include "core/render/camera.h"

/* The tangent of half the field of view: a portrait lens of 24°, which does not swell the nose. */
#define HALF_VIEW 0.2126f

/* Close enough for pores; far enough for a whole bust. */
#define LEAST_DISTANCE 0.15f
#define MOST_DISTANCE 60.0f

MienCamera mien_camera_home(void)
{
    return (MienCamera){.distance = 1 / HALF_VIEW};
}

MienTransform mien_camera_view(const MienCamera *camera)
{
    double yaw = camera->yaw * G_PI / 180, pitch = camera->pitch * G_PI / 180;
    MienTransform view = {
        .rotation = {{cos(yaw), 0, -sin(yaw)},
                     {-sin(pitch) * sin(yaw), cos(pitch), -sin(pitch) * cos(yaw)},
                     {cos(pitch) * sin(yaw), sin(pitch), cos(pitch) * cos(yaw)}},
        .scale = 1,
    };
    MienVec3 target = mien_transform_direction(&view, camera->target);
    view.offset[0] = -target.x;
    view.offset[1] = -target.y;
    view.offset[2] = -target.z - camera->distance;
    return view;
}

float mien_camera_focal_length(MienSize size)
{
    return MIN(size.width, size.height) / (2 * HALF_VIEW);
}

float mien_camera_near(const MienCamera *camera)
{
    return camera->distance / 25;
}

MienVec3 mien_camera_project(const MienCamera *camera, MienSize size, MienVec3 point)
{
    MienTransform view = mien_camera_view(camera);
    MienVec3 seen = mien_transform_point(&view, point);
    float scale = mien_camera_focal_length(size) / -seen.z;
    return (MienVec3){size.width / 2.0f + seen.x * scale, size.height / 2.0f - seen.y * scale, -seen.z};
}

static MienTransform eye_to_stage(const MienCamera *camera)
{
    MienTransform view = mien_camera_view(camera);
    return mien_transform_invert(&view);
}

void mien_camera_ray(const MienCamera *camera, MienSize size, MienVec2 place, MienVec3 *origin, MienVec3 *direction)
{
    MienTransform eye = eye_to_stage(camera);
    MienVec3 towards = {place.x - size.width / 2.0f, size.height / 2.0f - place.y, -mien_camera_focal_length(size)};
    *origin = mien_transform_point(&eye, (MienVec3){0});
    *direction = mien_transform_direction(&eye, mien_normalise(towards));
}

void mien_camera_focus(MienCamera *camera, float depth)
{
    MienTransform eye = eye_to_stage(camera);
    camera->distance = mien_clamp(depth, LEAST_DISTANCE, MOST_DISTANCE);
    camera->target = mien_transform_point(&eye, (MienVec3){0, 0, -camera->distance});
}

MienCamera mien_camera_carry(const MienCamera *camera, const MienTransform *move)
{
    MienTransform eye = eye_to_stage(camera);
    MienVec3 back = mien_transform_direction(move, mien_transform_direction(&eye, (MienVec3){0, 0, 1}));
    const float degrees = (float)(180 / G_PI);
    return (MienCamera){mien_transform_point(move, camera->target), camera->distance * (float)move->scale,
                        atan2f(back.x, back.z) * degrees, atan2f(back.y, hypotf(back.x, back.z)) * degrees};
}

void mien_camera_orbit(MienCamera *camera, float yaw, float pitch)
{
    camera->yaw = remainderf(camera->yaw + yaw, 360);
    camera->pitch = mien_clamp(camera->pitch + pitch, -90, 90);
}

void mien_camera_pan(MienCamera *camera, MienSize size, MienVec2 pixels)
{
    MienTransform eye = eye_to_stage(camera);
    MienVec3 move = mien_transform_direction(&eye, (MienVec3){-pixels.x, pixels.y, 0});
    camera->target = mien_add_scaled(camera->target, move, camera->distance / mien_camera_focal_length(size));
}

void mien_camera_zoom(MienCamera *camera, MienSize size, MienVec2 place, float factor)
{
    MienVec2 aside = {place.x - size.width / 2.0f, place.y - size.height / 2.0f};
    mien_camera_pan(camera, size, (MienVec2){-aside.x, -aside.y});
    camera->distance = mien_clamp(camera->distance / factor, LEAST_DISTANCE, MOST_DISTANCE);
    mien_camera_pan(camera, size, aside);
}
