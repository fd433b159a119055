/* Draws shots with OpenGL into images. It has a context of its own and needs no window, so the viewer runs one on a
 * thread beside the UI, and `mien-cli render` runs one with no display. */
#pragma once

#include "core/render/shot.h"

#include <gio/gio.h>

/* A renderer is made, used and freed on one thread, and a thread has at most one. */
typedef struct MienRenderer MienRenderer;

/* The error says why there is no usable OpenGL. mien_raster_draw() can then stand in. */
MienRenderer *mien_renderer_new(GError **error);
void mien_renderer_free(MienRenderer *renderer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienRenderer, mien_renderer_free)

MienImage *mien_renderer_draw(MienRenderer *renderer, const MienShot *shot, GError **error);

/* The same in small steps, for a slow driver: it gives up soon after `cancellable`, which may be NULL, is cancelled. */
MienImage *mien_renderer_draw_until(MienRenderer *renderer, const MienShot *shot, GCancellable *cancellable,
                                    GError **error);

/* Whether the last drawing had to compile a shader, so that its time says nothing of the next. */
gboolean mien_renderer_has_compiled(const MienRenderer *renderer);
