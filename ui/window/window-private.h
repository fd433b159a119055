/* What the window's files share. */
#pragma once

#include "ui/window/editor.h"
#include "ui/window/window.h"

struct _MienWindow {
    AdwApplicationWindow parent;
    AdwWindowTitle *title;
    AdwBin *page;
    GtkWidget *undo, *redo, *export;

    MienWorkspace *workspace; /* these are NULL on the welcome page */
    MienEditor *editor;
    char *template_name; /* that the document was made from, or NULL */
    gboolean closes_once_saved, may_close;
};

static inline MienDocument *mien_window_document(MienWindow *window)
{
    return mien_workspace_document(window->workspace);
}

/* window.c */

/* Adds actions that are enabled only while there is a document. */
void mien_window_add_document_actions(MienWindow *window, const GActionEntry *entries, int count);
void mien_window_enable(MienWindow *window, const char *action, gboolean enabled);

/* The file's name, or else the graph's title. */
char *mien_window_document_name(MienWindow *window);

/* Makes an entry that is being typed in give up its value. */
void mien_window_settle(MienWindow *window);

/* opening.c, saving.c, exporting.c */

void mien_window_set_up_opening(MienWindow *window);
void mien_window_set_up_saving(MienWindow *window);
void mien_window_set_up_exporting(MienWindow *window);

/* The document's file; but NULL for the sample, which is in the cache folder, where no work is safe. */
const char *mien_window_lasting_path(MienWindow *window);

/* Tells the user how an export has ended. */
void mien_window_report_export(MienWindow *window, const GError *error);
