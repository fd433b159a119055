/* A window holds one document, or the welcome page until it has one. Opening another makes a new window. */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_WINDOW (mien_window_get_type())
G_DECLARE_FINAL_TYPE(MienWindow, mien_window, MIEN, WINDOW, AdwApplicationWindow)

MienWindow *mien_window_new(GtkApplication *application);

/* Opens a project, a graph file or a template, and asks for the inputs that it lacks. */
void mien_window_open(MienWindow *window, const char *source);

void mien_window_open_sample(MienWindow *window);

/* Shows `document` in this window or a new one, and returns that. Nothing is viewed yet. */
MienWindow *mien_window_show_document(MienWindow *window, MienDocument *document);

/* NULL on the welcome page. */
MienWorkspace *mien_window_workspace(MienWindow *window);
