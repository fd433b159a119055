/* How the parts of a head shine, and the lights that they stand in. Both renderers read it from here. */
#pragma once

#include "core/look/finishes.h"

typedef struct {
    float specular;  /* the strength of highlights */
    float sharpness; /* their Blinn-Phong exponent */
    float scatter;   /* 1 for skin, where light wraps past the shadow's edge, red the furthest; 0 for chalk */
    float reflectance, roughness; /* the same highlights for GGX: the share mirrored straight back, and √α */
} MienGloss;

const MienGloss *mien_finish_gloss(MienFinish finish);

/* The plain style's key, fill and rim. They move with the camera: directions are towards the light, in the eye's space.
 */
#define MIEN_LIGHT_COUNT 3

typedef struct {
    MienVec3 directions[MIEN_LIGHT_COUNT];
    MienVec3 colours[MIEN_LIGHT_COUNT]; /* linear */
    MienVec3 sky, ground;               /* the ambient light from above and from below */
} MienLights;

extern const MienLights mien_studio_lights;
