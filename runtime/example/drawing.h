/* Draws an actor with OpenGL 4.1, in the four passes that shaders/README.md describes.
 * SPDX-License-Identifier: MIT */
#ifndef EXAMPLE_DRAWING_H
#define EXAMPLE_DRAWING_H

#include "../mien-actor.h"
#include "programs.h"

typedef struct Drawing Drawing;

/* Sends the face's mesh, textures and shaders to the current context, which keeps them until it goes. */
Drawing *drawing_new(const char *folder, const MienFace *face);
void drawing_free(Drawing *drawing);

/* Into a square `framebuffer` that has been cleared. The top row of the picture is its row 0. */
void drawing_draw(Drawing *drawing, const MienActor *actor, const MienFaceView *view, GLuint framebuffer, int size);

/* An array of the face that must hold exactly `count` numbers. */
const void *require_array(const MienFace *face, const char *group, const char *name, MienPackType type, int64_t count);

#endif
