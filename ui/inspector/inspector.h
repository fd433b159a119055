/* The inspector: the selected node, group or backdrop; or with nothing selected, the graph and its inputs.
 *
 * Signals:
 *   labelled()  the user has pressed Enter in the label */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_INSPECTOR (mien_inspector_get_type())
G_DECLARE_FINAL_TYPE(MienInspector, mien_inspector, MIEN, INSPECTOR, AdwBin)

GtkWidget *mien_inspector_new(MienWorkspace *workspace);

/* Puts the cursor in the label, to type a new one. */
void mien_inspector_edit_label(MienInspector *inspector);
