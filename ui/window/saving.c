/* Saving a window's document, as itself or as a template, and asking before it is closed. */
#include "core/base/file.h"
#include "core/editing/library.h"
#include "core/editing/sample-project.h"
#include "core/graph/graph-file.h"
#include "core/graph/project.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/dialogs/cache-dialog.h"
#include "ui/window/welcome.h"
#include "ui/window/window-private.h"

static void close_and_release(gpointer window)
{
    gtk_window_close(window);
    g_object_unref(window);
}

/* Not at once: libadwaita 1.2 reaches for a question's window after giving the answer. */
static void close_anyway(MienWindow *window)
{
    window->may_close = TRUE;
    g_idle_add_once(close_and_release, g_object_ref(window));
}

static void write_document(MienWindow *window, const char *path)
{
    g_autoptr(GError) error = NULL;
    if (!mien_document_save(mien_window_document(window), path, &error)) {
        mien_show_error(window, _("Your Work Was Not Saved"), error);
        return;
    }
    mien_welcome_remember(mien_document_path(mien_window_document(window)));
    if (window->closes_once_saved)
        close_anyway(window);
}

static void on_replace(MienWindow *window, const char *response, GObject *dialog)
{
    write_document(window, g_object_get_data(dialog, "path"));
}

static AdwMessageDialog *new_replace_question(MienWindow *window, const char *name)
{
    g_autofree char *body = g_strdup_printf(_("“%s” exists already."), name);
    AdwMessageDialog *dialog = mien_question_new(window, _("Replace It?"), body);
    adw_message_dialog_add_response(dialog, "replace", _("_Replace"));
    adw_message_dialog_set_response_appearance(dialog, "replace", ADW_RESPONSE_DESTRUCTIVE);
    return dialog;
}

static void on_path_chosen(gpointer window, const char *chosen)
{
    gboolean has_suffix =
        mien_path_has_suffix(chosen, MIEN_PROJECT_SUFFIX) || mien_path_has_suffix(chosen, MIEN_GRAPH_SUFFIX);
    g_autofree char *path = g_strconcat(chosen, has_suffix ? "" : MIEN_PROJECT_SUFFIX, NULL);
    if (has_suffix || !g_file_test(path, G_FILE_TEST_EXISTS)) {
        write_document(window, path);
        return;
    }
    /* The chooser asked about the name as it was typed, not about this one. */
    g_autofree char *name = g_filename_display_basename(path);
    AdwMessageDialog *dialog = new_replace_question(window, name);
    g_object_set_data_full(G_OBJECT(dialog), "path", g_steal_pointer(&path), g_free);
    mien_connect(dialog, "response::replace", on_replace, window);
    gtk_window_present(GTK_WINDOW(dialog));
}

const char *mien_window_lasting_path(MienWindow *window)
{
    const char *path = mien_document_path(mien_window_document(window));
    g_autofree char *sample = mien_sample_project_path();
    return g_strcmp0(path, sample) == 0 ? NULL : path;
}

static void save(MienWindow *window, gboolean asks, gboolean closes)
{
    mien_window_settle(window);
    window->closes_once_saved = closes;
    if (!asks && mien_window_lasting_path(window)) {
        write_document(window, NULL);
        return;
    }
    g_autofree char *name = mien_window_document_name(window);
    g_autofree char *file_name = g_strdelimit(
        g_strconcat(name, mien_document_path(mien_window_document(window)) ? "" : MIEN_PROJECT_SUFFIX, NULL), "/", '-');
    mien_choose_file(window,
                     &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_SAVE, _("Save As"), _("_Save"),
                                        mien_window_lasting_path(window), file_name, TRUE},
                     on_path_chosen);
}

static void on_save(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    save(window, FALSE, FALSE);
}

static void on_save_as(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    save(window, TRUE, FALSE);
}

static void write_template(MienWindow *window, const char *title)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *name = mien_library_name(title);
    if (mien_library_save_template(mien_workspace_graph(window->workspace), title, &error))
        mien_show_message(window, _("Saved. It is on the welcome page, and runs with “mien-cli run %s”."), name);
    else
        mien_show_error(window, _("The Template Was Not Saved"), error);
}

static void on_replace_template(MienWindow *window, const char *response, GObject *dialog)
{
    write_template(window, g_object_get_data(dialog, "template"));
}

static void on_template_named(MienWindow *window, const char *response, AdwMessageDialog *naming)
{
    const char *title = gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(naming)));
    if (!mien_library_has_template(title)) {
        write_template(window, title);
        return;
    }
    AdwMessageDialog *dialog = new_replace_question(window, title);
    g_object_set_data_full(G_OBJECT(dialog), "template", g_strdup(title), g_free);
    mien_connect(dialog, "response::replace", on_replace_template, window);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_save_template(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienWindow *window = data;
    mien_window_settle(window);
    AdwMessageDialog *dialog = mien_question_new(
        window, _("Save as Template"),
        _("The template will ask for the files that you have exposed as inputs. It keeps everything else."));
    mien_question_add_entry(dialog, _("Name"), _("My Template"), _("_Save"));
    mien_connect(dialog, "response::accept", on_template_named, window);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_cache(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    gtk_window_present(GTK_WINDOW(mien_cache_dialog_new(window, mien_window_workspace(window))));
}

static void save_and_close(MienWindow *window)
{
    save(window, FALSE, TRUE);
}

static gboolean on_close_request(MienWindow *window)
{
    if (!window->workspace || window->may_close)
        return FALSE;
    mien_window_settle(window);
    gboolean modified = mien_document_modified(mien_window_document(window));
    if (!modified && !mien_evaluator_exporting(mien_workspace_evaluator(window->workspace)))
        return FALSE;
    g_autofree char *name = mien_window_document_name(window);
    g_autofree char *body = g_strdup_printf(_("“%s” has changes that will be lost unless you save them."), name);
    AdwMessageDialog *dialog =
        modified ? mien_question_new(window, _("Save Changes?"), body)
                 : mien_question_new(window, _("Stop Exporting?"), _("Some files are not written yet."));
    adw_message_dialog_add_response(dialog, "discard", modified ? _("_Discard") : _("_Stop and Close"));
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    if (modified) {
        adw_message_dialog_add_response(dialog, "save", _("_Save"));
        adw_message_dialog_set_response_appearance(dialog, "save", ADW_RESPONSE_SUGGESTED);
    }
    adw_message_dialog_set_default_response(dialog, modified ? "save" : "cancel");
    mien_connect(dialog, "response::discard", close_anyway, window);
    mien_connect(dialog, "response::save", save_and_close, window);
    gtk_window_present(GTK_WINDOW(dialog));
    return TRUE;
}

void mien_window_set_up_saving(MienWindow *window)
{
    static const GActionEntry entries[] = {
        {"save", on_save},
        {"save-as", on_save_as},
        {"save-template", on_save_template},
        {"cache", on_cache},
    };
    mien_window_add_document_actions(window, entries, G_N_ELEMENTS(entries));
    g_signal_connect(window, "close-request", G_CALLBACK(on_close_request), NULL);
}
