/* The page of a window with no document: the sample, the templates, recent projects and work to recover.
 *
 * Signals:
 *   recover(MienRecovery *) */
#pragma once

#include <adwaita.h>

#define MIEN_TYPE_WELCOME (mien_welcome_get_type())
G_DECLARE_FINAL_TYPE(MienWelcome, mien_welcome, MIEN, WELCOME, AdwBin)

GtkWidget *mien_welcome_new(void);

/* Puts a project or a graph file at the top of the recent ones. */
void mien_welcome_remember(const char *path);
