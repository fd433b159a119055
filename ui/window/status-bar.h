/* What is being computed, a way to stop it, and the log: every error and warning, each leading to its node. */
#pragma once

#include "ui/workspace/workspace.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_STATUS_BAR (mien_status_bar_get_type())
G_DECLARE_FINAL_TYPE(MienStatusBar, mien_status_bar, MIEN, STATUS_BAR, GtkBox)

GtkWidget *mien_status_bar_new(MienWorkspace *workspace);
void mien_status_bar_open_log(MienStatusBar *bar);
