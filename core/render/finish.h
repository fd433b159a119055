/* What the parts of a head are made of, and the lights that they stand in. Both renderers read it from here. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

/* The sRGB colour of untextured skin. */
#define MIEN_CLAY_COLOUR ((MienVec3){0.72f, 0.69f, 0.66f})

/* In the order of drawing: what can be seen through comes last. */
typedef enum {
    MIEN_FINISH_SKIN, /* the only one that takes the actor's textures */
    MIEN_FINISH_PLAIN,
    MIEN_FINISH_TEETH,
    MIEN_FINISH_GUMS,
    MIEN_FINISH_IRIS,
    MIEN_FINISH_EYEBALL,
    MIEN_FINISH_CLEAR, /* a cornea or a tear line: only its highlights show */
    MIEN_FINISH_LASHES,
    MIEN_FINISH_HIDDEN, /* a shell that helps a game's shader, and is nothing without it */
} MienFinish;

typedef struct {
    float specular;  /* the strength of highlights */
    float sharpness; /* their Blinn-Phong exponent */
    float scatter;   /* 1 for skin, where light wraps past the shadow's edge, red the furthest; 0 for chalk */
    float reflectance, roughness; /* the same highlights for GGX: the share mirrored straight back, and √α */
} MienGloss;

/* The finish that a material's name suggests for a part that is not skin. */
MienFinish mien_finish_named(const char *material);

const MienGloss *mien_finish_gloss(MienFinish finish);

/* The plain style's key, fill and rim. They move with the camera: directions are towards the light, in the eye's space. */
#define MIEN_LIGHT_COUNT 3

typedef struct {
    MienVec3 directions[MIEN_LIGHT_COUNT];
    MienVec3 colours[MIEN_LIGHT_COUNT]; /* linear */
    MienVec3 sky, ground;               /* the ambient light from above and from below */
} MienLights;

extern const MienLights mien_studio_lights;
