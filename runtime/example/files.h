/* Reads the example's files: whole, or as textures.
 * SPDX-License-Identifier: MIT */
#ifndef EXAMPLE_FILES_H
#define EXAMPLE_FILES_H

#include "../mien-pack.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

/* Prints the two, and exits. A game would do better. */
void die(const char *subject, const char *fault);

void *allocate(size_t count, size_t each);

/* The contents of `name` in `folder`, with a NUL after them. Free them with free(). `size` may be NULL. */
char *read_file(const char *folder, const char *name, size_t *size);

/* Makes a GL_TEXTURE_2D of one KTX2 or DDS file, or a GL_TEXTURE_2D_ARRAY with a layer for each. */
GLuint load_texture(const char *folder, MienNames files, GLenum target);

#endif
