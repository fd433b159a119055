/* Asks for a template's inputs.
 *
 * Signals:
 *   start()  they are chosen */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_INPUTS_DIALOG (mien_inputs_dialog_get_type())
G_DECLARE_FINAL_TYPE(MienInputsDialog, mien_inputs_dialog, MIEN, INPUTS_DIALOG, AdwWindow)

/* For a built-in template's name, each input can be taken from the sample. It may be NULL. */
GtkWidget *mien_inputs_dialog_new(GtkWindow *parent, MienWorkspace *workspace, const char *template_name);
