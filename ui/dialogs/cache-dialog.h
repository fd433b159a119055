/* The size of a document's cache, its limit, and clearing it. */
#pragma once

#include "ui/workspace/workspace.h"

#include <adwaita.h>

#define MIEN_TYPE_CACHE_DIALOG (mien_cache_dialog_get_type())
G_DECLARE_FINAL_TYPE(MienCacheDialog, mien_cache_dialog, MIEN, CACHE_DIALOG, AdwWindow)

GtkWidget *mien_cache_dialog_new(GtkWindow *parent, MienWorkspace *workspace);
