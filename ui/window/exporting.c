/* Running a window's exports, here, on a farm or by a command line. The folder is never taken from the document: nobody
 * else's project decides where files are written. */
#include "core/editing/recipe.h"
#include "core/graph/project.h"
#include "ui/common/widgets.h"
#include "ui/dialogs/farm-dialog.h"
#include "ui/window/window-private.h"

static MienEvaluator *evaluator_of(MienWindow *window)
{
    return mien_workspace_evaluator(window->workspace);
}

static void export_into(gpointer window, const char *folder)
{
    if (!mien_evaluator_exporting(evaluator_of(window)))
        mien_evaluator_export(evaluator_of(window), folder);
}

static gboolean has_exports(const MienGraph *graph)
{
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (node->type && node->type->flags & MIEN_NODE_EXPORT)
            return TRUE;
    }
    return FALSE;
}

static void start_export(MienWindow *window, gboolean asks)
{
    mien_window_settle(window);
    const char *folder = mien_evaluator_folder(evaluator_of(window));
    if (!has_exports(mien_workspace_graph(window->workspace)))
        mien_show_message(window, _("Nothing is set to be exported. Wire a result to a node of the Output family."));
    else if (mien_evaluator_exporting(evaluator_of(window)))
        mien_show_message(window, _("An export is under way."));
    else if (folder && !asks)
        export_into(window, folder);
    else
        mien_choose_file(
            window,
            &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _("Export into a Folder"), _("_Export"), folder},
            export_into);
}

static void on_export(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    start_export(window, FALSE);
}

static void on_export_to(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    start_export(window, TRUE);
}

static void on_farm(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienWindow *window = data;
    mien_window_settle(window);
    const char *path = mien_window_lasting_path(window);
    if (path && mien_source_kind(path) == MIEN_SOURCE_PROJECT)
        gtk_window_present(GTK_WINDOW(mien_farm_dialog_new(data, window->workspace)));
    else
        mien_show_offer(window, _("Save a project where the farm can reach it, to take the results."), _("Save As"),
                        "win.save-as");
}

static void on_stop(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    mien_evaluator_cancel_export(evaluator_of(window));
}

static void on_show_folder(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    const char *folder = mien_evaluator_folder(evaluator_of(window));
    g_autofree char *uri = folder ? g_filename_to_uri(folder, NULL, NULL) : NULL;
    if (uri)
        gtk_show_uri(window, uri, GDK_CURRENT_TIME);
}

void mien_window_report_export(MienWindow *window, const GError *error)
{
    g_autofree char *name = g_filename_display_basename(mien_evaluator_folder(evaluator_of(window)));
    g_autofree char *done = g_strdup_printf(_("Exported into “%s”."), name);
    if (!error)
        mien_show_offer(window, done, _("Open Folder"), "win.show-folder");
    else if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        mien_show_message(window, _("The export was stopped. The next will go on from here."));
    else
        mien_show_error(window, _("The Export Is Incomplete"), error);
}

static void on_copy_command(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienWindow *window = data;
    mien_window_settle(window);
    const char *path = mien_document_path(mien_window_document(window)), *source = path ? path : window->template_name;
    const char *folder = mien_evaluator_folder(evaluator_of(window));
    g_autoptr(MienStore) store = NULL;
    g_autoptr(MienGraph) saved = source ? mien_source_load(source, &store, NULL) : NULL;
    g_autoptr(GError) error = NULL;
    g_autofree char *command =
        mien_recipe_command(mien_workspace_graph(window->workspace), saved, source, folder ? folder : "out", &error);
    if (!command) {
        mien_show_offer(window, error->message, _("Save"), "win.save");
        return;
    }
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), command);
    mien_show_message(window, _("The command line is on the clipboard."));
}

void mien_window_set_up_exporting(MienWindow *window)
{
    static const GActionEntry entries[] = {
        {"export", on_export},           {"export-to", on_export_to},       {"stop", on_stop},
        {"show-folder", on_show_folder}, {"copy-command", on_copy_command}, {"farm", on_farm},
    };
    mien_window_add_document_actions(window, entries, G_N_ELEMENTS(entries));
}
