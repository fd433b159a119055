/* The canvas: a workspace's diagram, drawn with Cairo and edited with pointer and keys.
 *
 * Signals:
 *   rename()  the user wants to type a label for the selected card */
#pragma once

#include "ui/workspace/workspace.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_CANVAS (mien_canvas_get_type())
G_DECLARE_FINAL_TYPE(MienCanvas, mien_canvas, MIEN, CANVAS, GtkWidget)

GtkWidget *mien_canvas_new(MienWorkspace *workspace);

/* Its commands, for buttons and menus elsewhere to use under the prefix "canvas"; and a menu of them. */
GActionGroup *mien_canvas_actions(MienCanvas *canvas);
GMenuModel *mien_canvas_menu(MienCanvas *canvas);

/* Between the diagram's units and the widget's pixels. */
MienPoint mien_canvas_to_widget(MienCanvas *canvas, MienPoint point);
MienPoint mien_canvas_to_diagram(MienCanvas *canvas, MienPoint point);

/* Brings `area` of the diagram into the middle, as large as fits but no larger than life. */
void mien_canvas_frame(MienCanvas *canvas, MienRectangle area);

/* Adds an import node for each path, starting at `corner` in the diagram. Projects and graph files are opened. */
void mien_canvas_import(MienCanvas *canvas, const char *const *paths, MienPoint corner);
