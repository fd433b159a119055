/* The panes of an open document: the viewer, the canvas and the inspector. */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_EDITOR (mien_editor_get_type())
G_DECLARE_FINAL_TYPE(MienEditor, mien_editor, MIEN, EDITOR, AdwBin)

GtkWidget *mien_editor_new(MienWorkspace *workspace);

/* Its actions, for the window to offer under the prefix "editor". */
GActionGroup *mien_editor_actions(MienEditor *editor);

/* Views what the graph is for, and plays it if it moves. */
void mien_editor_show_result(MienEditor *editor);

/* Adds an import node for each path. */
void mien_editor_import(MienEditor *editor, const char *const *paths);
