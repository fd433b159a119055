/* Links the face's shaders, and gives each sampler and each uniform block a fixed place.
 * SPDX-License-Identifier: MIT */
#ifndef EXAMPLE_PROGRAMS_H
#define EXAMPLE_PROGRAMS_H

#include "files.h"

/* Texture units. A part has its own textures for those before UNIT_EYES, and from UNIT_ARRAYS they are arrays. */
enum { UNIT_ARRAYS = 3, UNIT_EYES = 9, UNIT_SHADOW, UNIT_LIGHT_MAP, UNIT_STRETCH, UNIT_COUNT };
extern const char *const sampler_names[UNIT_COUNT];

enum { BLOCK_VIEW, BLOCK_PART, BLOCK_FRAME, BLOCK_BASES, BLOCK_COUNT = BLOCK_BASES + 3 };

typedef enum { PASS_SHADOW, PASS_LIGHT_MAP, PASS_PICTURE, PASS_BLUR } Pass;

GLuint link_program(const char *folder, Pass pass, const char *defines, int is_tessellated);

#endif
