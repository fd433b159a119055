/* The picture that a real camera takes of the actor, under light that is the same from all sides. */
#pragma once

#include "core/camera/cameras.h"
#include "core/data/image.h"
#include "core/data/mesh.h"

typedef struct {
    const MienMesh *mesh;  /* in millimetres, with a white ball at each locator */
    const MienImage *skin; /* tile 1001, as 8-bit RGB */
    float marker_mm;
    const MienCalibration *camera;
    MienVec3 light; /* what the camera makes of white, in linear light */
} MienScene;

/* 8-bit RGB. Sets the flag in `seen`, which may be NULL, of each triangle that it sees whole and not too slantwise. */
MienImage *mien_film_scene(const MienScene *scene, guint8 *seen);
