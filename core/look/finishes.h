/* What the parts of a head are made of, told from their materials' names and their shapes. The renderer and the
 * exporters share it. */
#pragma once

#include "core/data/mesh.h"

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

/* The finish that a material's name suggests for a part that is not skin. */
MienFinish mien_finish_named(const char *material);

/* The MienFinish of each triangle. */
guint8 *mien_triangle_finishes(const MienMesh *mesh);
