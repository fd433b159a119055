/* What computing the selected card has found: its state, its error, its warnings and its measured figures. */
#pragma once

#include "ui/workspace/workspace.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_FINDINGS (mien_findings_get_type())
G_DECLARE_FINAL_TYPE(MienFindings, mien_findings, MIEN, FINDINGS, GtkBox)

GtkWidget *mien_findings_new(MienWorkspace *workspace);
