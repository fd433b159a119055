/* Small widgets and dialogs that several panes share. None reads its text as markup. */
#pragma once

#include "core/base/error.h"

#include <adwaita.h>

/* A label that starts at the left and wraps. `style` is a CSS class, or NULL. */
GtkWidget *mien_paragraph_new(const char *text, const char *style);

/* A flat button with an icon. `label` is its tooltip, and its name for screen readers. */
GtkWidget *mien_icon_button_new(const char *icon, const char *label);

/* An activatable list row with an icon before its text. */
GtkWidget *mien_link_row_new(const char *icon, const char *title, const char *subtitle);

void mien_set_accessible_label(gpointer widget, const char *label);

/* Gives every icon button in `widget` its tooltip as its name for screen readers. */
void mien_name_icon_buttons(GtkWidget *widget);

void mien_remove_children(GtkBox *box);
void mien_remove_rows(GtkListBox *list);

/* Calls `commit(user_data)` when the user presses Enter in the entry or leaves it. `user_data` is a GObject. */
void mien_entry_on_commit(GtkWidget *entry, GCallback commit, gpointer user_data);

/* A path as text to show, with ~ for the home folder. */
char *mien_display_path(const char *path);

/* Changes the text only if it differs, so that the cursor stays. */
void mien_editable_show(gpointer editable, const char *text);

/* A dialog over the window of `widget`, with a Cancel response, for the caller to complete and present. */
AdwMessageDialog *mien_question_new(gpointer widget, const char *heading, const char *body);

void mien_show_error(gpointer widget, const char *heading, const GError *error);

/* Shows a toast in the window of `widget`. */
void mien_show_message(gpointer widget, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same, with a button that activates `action`. */
void mien_show_offer(gpointer widget, const char *text, const char *button, const char *action);

typedef struct {
    GtkFileChooserAction action;
    const char *title, *accept;
    const char *start; /* a file or folder to start at, or NULL */
    const char *name;  /* to propose when saving */
    gboolean documents_only;
} MienFileRequest;

/* Asks for a file, and calls `chosen` unless the user cancels or the widget is gone. */
void mien_choose_file(gpointer widget, const MienFileRequest *request,
                      void (*chosen)(gpointer widget, const char *path));

/* Lets files be dropped on `widget`. The target's "drop" signal gives the value for mien_dropped_paths(). */
GtkDropTarget *mien_accept_files(GtkWidget *widget);
GStrv mien_dropped_paths(const GValue *value);

/* Gives a question an entry as its extra child, and a default response "accept". */
void mien_question_add_entry(AdwMessageDialog *dialog, const char *label, const char *text, const char *accept);
