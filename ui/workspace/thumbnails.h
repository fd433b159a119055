/* Small pictures of the nodes' results. They are made one at a time off the UI thread, only of what is computed
 * already, and are kept in the project's cache.
 *
 * Signals:
 *   changed()  a picture is new */
#pragma once

#include "ui/workspace/evaluator.h"

#include <cairo.h>

#define MIEN_TYPE_THUMBNAILS (mien_thumbnails_get_type())
G_DECLARE_FINAL_TYPE(MienThumbnails, mien_thumbnails, MIEN, THUMBNAILS, GObject)

/* End it with g_object_run_dispose(). */
MienThumbnails *mien_thumbnails_new(MienDocument *document, MienEvaluator *evaluator);

/* The node's latest picture, or NULL. Asking for one that is out of date starts a new one. */
cairo_surface_t *mien_thumbnails_get(MienThumbnails *thumbnails, const char *node);
