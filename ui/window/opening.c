/* How documents come into a window: files, templates, the sample and recovered work. */
#include "core/editing/catalogue.h"
#include "core/editing/recovery.h"
#include "core/editing/relink.h"
#include "core/editing/sample-project.h"
#include "core/graph/project.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/dialogs/inputs-dialog.h"
#include "ui/dialogs/sample-dialog.h"
#include "ui/window/welcome.h"
#include "ui/window/window-private.h"

static MienWindow *find_window_with(MienWindow *window, const char *source)
{
    g_autofree char *path = g_canonicalize_filename(source, NULL);
    for (GList *item = gtk_application_get_windows(gtk_window_get_application(GTK_WINDOW(window))); item;
         item = item->next)
        if (MIEN_IS_WINDOW(item->data) && mien_window_workspace(item->data) &&
            g_strcmp0(mien_document_path(mien_window_document(item->data)), path) == 0)
            return item->data;
    return NULL;
}

void mien_window_open(MienWindow *window, const char *source)
{
    MienWindow *holder = find_window_with(window, source);
    if (holder) {
        gtk_window_present(GTK_WINDOW(holder));
        return;
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(MienDocument) document = mien_document_open(source, &error);
    if (!document) {
        mien_show_error(window, _("It Cannot Be Opened"), error);
        return;
    }
    g_autofree char *template_name = mien_document_path(document) ? NULL : g_strdup(source);
    window = mien_window_show_document(window, document);
    window->template_name = g_steal_pointer(&template_name);
    if (mien_window_lasting_path(window))
        mien_welcome_remember(mien_document_path(document));
    if (!mien_graph_lacks_inputs(mien_document_graph(document))) {
        mien_editor_show_result(window->editor);
        return;
    }
    GtkWidget *dialog = mien_inputs_dialog_new(GTK_WINDOW(window), window->workspace, window->template_name);
    mien_connect(dialog, "start", mien_editor_show_result, window->editor);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void open_path(gpointer window, const char *path)
{
    mien_window_open(window, path);
}

static void open_prepared_sample(gpointer window)
{
    g_autofree char *path = mien_sample_project_path();
    mien_window_open(window, path);
}

void mien_window_open_sample(MienWindow *window)
{
    mien_prepare_sample(window, open_prepared_sample);
}

static void open_sample(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    mien_window_open_sample(window);
}

static void open_source(GSimpleAction *action, GVariant *source, gpointer window)
{
    mien_window_open(window, g_variant_get_bytestring(source));
}

static void choose_document(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienWindow *window = data;
    const char *start = window->workspace ? mien_document_path(mien_window_document(window)) : NULL;
    mien_choose_file(
        window, &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_OPEN, _("Open"), _("_Open"), start, .documents_only = TRUE},
        open_path);
}

static void open_empty(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienDocument) document = mien_document_new(NULL, &error);
    if (document)
        mien_window_show_document(window, document);
    else
        mien_show_error(window, _("A Graph Cannot Be Made"), error);
}

static void recover(MienWindow *window, MienRecovery *recovery)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienDocument) document = mien_recovery_restore(recovery, &error);
    if (!document) {
        mien_show_error(window, _("The Work Cannot Be Recovered"), error);
        return;
    }
    mien_editor_show_result(mien_window_show_document(window, document)->editor);
    mien_recovery_discard(recovery);
}

static gboolean on_drop(MienWindow *window, const GValue *value)
{
    g_auto(GStrv) paths = mien_dropped_paths(value);
    if (paths[0] && !g_file_test(paths[0], G_FILE_TEST_IS_DIR) && !mien_import_is_file(paths[0])) {
        mien_window_open(window, paths[0]);
    } else if (paths[0]) {
        open_empty(NULL, NULL, window);
        if (window->editor)
            mien_editor_import(window->editor, (const char *const *)paths);
    }
    return paths[0] != NULL;
}

void mien_window_set_up_opening(MienWindow *window)
{
    static const GActionEntry entries[] = {
        {"new", open_empty},
        {"open", choose_document},
        {"open-source", open_source, "ay"},
        {"open-sample", open_sample},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(window), entries, G_N_ELEMENTS(entries), window);
    GtkWidget *welcome = mien_welcome_new();
    mien_connect(welcome, "recover", recover, window);
    mien_connect(mien_accept_files(welcome), "drop", on_drop, window);
    adw_bin_set_child(window->page, welcome);
    gtk_widget_grab_focus(welcome);
}
