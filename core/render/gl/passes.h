/* Draws a layer in the passes that resources/shaders/face/README.md describes. */
#pragma once

#include "core/render/shot.h"

#include <gio/gio.h>

typedef struct MienPasses MienPasses;

MienPasses *mien_passes_new(void);
void mien_passes_free(MienPasses *passes);

/* Draws the shot's layers, and then their edges, into `framebuffer`, which has the shot's size. `cancellable` may be
 * NULL. */
gboolean mien_passes_draw(MienPasses *passes, const MienShot *shot, guint framebuffer, GCancellable *cancellable,
                          GError **error);

/* See mien_programs_count(). */
int mien_passes_program_count(const MienPasses *passes);
