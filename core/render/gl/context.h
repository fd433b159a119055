/* An OpenGL 4.1 core context that needs no window and no display. */
#pragma once

#include "core/base/error.h"

typedef struct MienGlContext MienGlContext;

/* Makes one, current on the calling thread until it is freed there. The error says why there is no usable OpenGL. */
MienGlContext *mien_gl_context_new(GError **error);
void mien_gl_context_free(MienGlContext *context);

/* Links a program from resources/shaders. Each stage is a list of files, ended by NULL, that are joined in order.
 * Returns 0 on failure. */
guint mien_gl_program_new(const char *const *vertex_files, const char *const *fragment_files, GError **error);

typedef struct {
    const char *const *vertex, *const *fragment;
    const char *const *control, *const *evaluation; /* of tessellation; may both be NULL */
} MienGlStages;

/* The same with `defines` before each stage. */
guint mien_gl_program_link(const char *defines, const MienGlStages *stages, GError **error);
