/* The viewer pane: shows any node's output, and is where the artist places locators and paints masks.
 *
 * It fetches what it needs off the UI thread, and keeps the old picture, camera and item until the new value is there.
 * Its edits go through the document, so they come back as a "changed" signal like any other. */
#pragma once

#include "core/graph/document.h"
#include "core/graph/evaluation.h"

#include <adwaita.h>

#define MIEN_TYPE_VIEWER (mien_viewer_get_type())
G_DECLARE_FINAL_TYPE(MienViewer, mien_viewer, MIEN, VIEWER, AdwBin)

GtkWidget *mien_viewer_new(void);

/* Shows `node`, or nothing for NULL. Call it again with a fresh evaluation after every edit. Refs both objects. */
void mien_viewer_show(MienViewer *viewer, MienDocument *document, MienEvaluation *evaluation, const char *node);

/* Starts playing, now or as soon as a take is shown. */
void mien_viewer_play(MienViewer *viewer);
