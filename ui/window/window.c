#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/window/window-private.h"

/* The first size, where the screen has room for it. */
#define WANTED_WIDTH 1680
#define WANTED_HEIGHT 1000

G_DEFINE_FINAL_TYPE(MienWindow, mien_window, ADW_TYPE_APPLICATION_WINDOW)

void mien_window_enable(MienWindow *window, const char *action, gboolean enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), action)), enabled);
}

void mien_window_add_document_actions(MienWindow *window, const GActionEntry *entries, int count)
{
    g_action_map_add_action_entries(G_ACTION_MAP(window), entries, count, window);
    for (int i = 0; i < count; i++)
        g_object_bind_property(window->export, "visible",
                               g_action_map_lookup_action(G_ACTION_MAP(window), entries[i].name), "enabled",
                               G_BINDING_SYNC_CREATE);
}

char *mien_window_document_name(MienWindow *window)
{
    const char *path = mien_document_path(mien_window_document(window));
    const char *title = mien_workspace_graph(window->workspace)->title;
    return path ? g_filename_display_basename(path) : g_strdup(title ? title : _("Untitled"));
}

void mien_window_settle(MienWindow *window)
{
    if (GTK_IS_TEXT(gtk_window_get_focus(GTK_WINDOW(window))))
        gtk_widget_grab_focus(GTK_WIDGET(window->editor));
}

static void show_history(MienWindow *window, const char *action, GtkWidget *button, const char *verb, const char *step)
{
    g_autofree char *tooltip = g_strjoin(": ", verb, step, NULL);
    gtk_widget_set_tooltip_text(button, tooltip);
    mien_window_enable(window, action, step != NULL);
}

static void follow_document(MienWindow *window)
{
    MienDocument *document = mien_window_document(window);
    const char *path = mien_document_path(document);
    g_autofree char *name = mien_window_document_name(window);
    g_autofree char *title = g_strconcat(mien_document_modified(document) ? "• " : "", name, NULL);
    g_autofree char *folder = mien_window_lasting_path(window) ? g_path_get_dirname(path) : NULL;
    g_autofree char *subtitle =
        folder ? mien_display_path(folder) : g_strdup(path ? _("Built-in sample") : _("Not saved yet"));
    g_autofree char *full_title = g_strdup_printf("%s – Mien", title);
    adw_window_title_set_title(window->title, title);
    adw_window_title_set_subtitle(window->title, subtitle);
    gtk_window_set_title(GTK_WINDOW(window), full_title);
    show_history(window, "undo", window->undo, _("Undo"), mien_document_undo_label(document));
    show_history(window, "redo", window->redo, _("Redo"), mien_document_redo_label(document));
}

static void undo(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    mien_document_undo(mien_window_document(window));
}

static void redo(GSimpleAction *action, GVariant *parameter, gpointer window)
{
    mien_document_redo(mien_window_document(window));
}

MienWindow *mien_window_show_document(MienWindow *window, MienDocument *document)
{
    if (window->workspace)
        window = mien_window_new(gtk_window_get_application(GTK_WINDOW(window)));
    window->workspace = mien_workspace_new(document);
    window->editor = MIEN_EDITOR(mien_editor_new(window->workspace));
    gtk_widget_insert_action_group(GTK_WIDGET(window), "editor", mien_editor_actions(window->editor));
    gtk_window_set_focus(GTK_WINDOW(window), NULL);
    adw_bin_set_child(window->page, GTK_WIDGET(window->editor));
    gtk_widget_set_visible(window->export, TRUE);
    mien_connect(document, "changed", follow_document, window);
    mien_connect(mien_workspace_evaluator(window->workspace), "exported", mien_window_report_export, window);
    follow_document(window);
    gtk_window_present(GTK_WINDOW(window));
    gtk_widget_grab_focus(GTK_WIDGET(window->editor));
    return window;
}

MienWorkspace *mien_window_workspace(MienWindow *window)
{
    return window->workspace;
}

static void fit_to_screen(MienWindow *window)
{
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(window)));
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, 0);
    GdkRectangle screen = {.width = WANTED_WIDTH, .height = WANTED_HEIGHT};
    if (monitor)
        gdk_monitor_get_geometry(monitor, &screen);
    gtk_window_set_default_size(GTK_WINDOW(window), MIN(screen.width, WANTED_WIDTH), MIN(screen.height, WANTED_HEIGHT));
    if (screen.width < WANTED_WIDTH || screen.height < WANTED_HEIGHT)
        gtk_window_maximize(GTK_WINDOW(window));
}

/* A dialog or a task may keep a closed window alive for a while; its work must not go on. */
static void mien_window_unrealize(GtkWidget *widget)
{
    MienWindow *window = MIEN_WINDOW(widget);
    GTK_WIDGET_CLASS(mien_window_parent_class)->unrealize(widget);
    if (window->workspace)
        mien_workspace_close(window->workspace);
}

static void mien_window_finalize(GObject *object)
{
    MienWindow *window = MIEN_WINDOW(object);
    g_clear_object(&window->workspace);
    g_free(window->template_name);
    G_OBJECT_CLASS(mien_window_parent_class)->finalize(object);
}

static void mien_window_class_init(MienWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_window_finalize;
    widget_class->unrealize = mien_window_unrealize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, MienWindow, title);
    gtk_widget_class_bind_template_child(widget_class, MienWindow, page);
    gtk_widget_class_bind_template_child(widget_class, MienWindow, undo);
    gtk_widget_class_bind_template_child(widget_class, MienWindow, redo);
    gtk_widget_class_bind_template_child(widget_class, MienWindow, export);
}

static void mien_window_init(MienWindow *window)
{
    static const GActionEntry entries[] = {{"undo", undo}, {"redo", redo}};
    gtk_widget_init_template(GTK_WIDGET(window));
    mien_name_icon_buttons(GTK_WIDGET(window));
    fit_to_screen(window);
    mien_window_add_document_actions(window, entries, G_N_ELEMENTS(entries));
    mien_window_set_up_opening(window);
    mien_window_set_up_saving(window);
    mien_window_set_up_exporting(window);
}

MienWindow *mien_window_new(GtkApplication *application)
{
    return g_object_new(MIEN_TYPE_WINDOW, "application", application, NULL);
}
