/* Submitting a project's exports to a farm, and following the job. Results are collected once it has ended. */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_FARM_DIALOG (mien_farm_dialog_get_type())
G_DECLARE_FINAL_TYPE(MienFarmDialog, mien_farm_dialog, MIEN, FARM_DIALOG, AdwWindow)

/* The workspace's document is a saved project. */
GtkWidget *mien_farm_dialog_new(GtkWindow *parent, MienWorkspace *workspace);
