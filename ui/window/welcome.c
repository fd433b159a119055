#include "ui/window/welcome.h"

#include "core/base/file.h"
#include "core/editing/recovery.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#define MOST_RECENT 5
#define APPLICATION_NAME "Mien"

struct _MienWelcome {
    AdwBin parent;
    GtkListBox *templates, *recent, *recovered;
    GtkWidget *recent_section, *recovered_section, *sample;
};

G_DEFINE_FINAL_TYPE(MienWelcome, mien_welcome, ADW_TYPE_BIN)

static guint recover_signal;

static GtkWidget *add_source(GtkListBox *list, const char *icon, const char *title, const char *subtitle,
                             const char *source)
{
    GtkWidget *row = mien_link_row_new(icon, title, subtitle);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(row), "^ay", source);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(row), "win.open-source");
    gtk_list_box_append(list, row);
    return row;
}

static void fill_templates(MienWelcome *welcome)
{
    g_auto(GStrv) names = mien_templates_list();
    for (int i = 0; names[i]; i++) {
        g_autoptr(MienGraph) graph = mien_template_load(names[i], NULL);
        if (graph)
            add_source(welcome->templates,
                       mien_template_is_built_in(names[i]) ? "mien-graph-symbolic" : "avatar-default-symbolic",
                       graph->title ? graph->title : names[i], graph->description, names[i]);
    }
}

static int compare_newest_first(gconstpointer a, gconstpointer b)
{
    return g_date_time_compare(gtk_recent_info_get_modified((GtkRecentInfo *)b),
                               gtk_recent_info_get_modified((GtkRecentInfo *)a));
}

static void fill_recent(MienWelcome *welcome)
{
    GList *items = g_list_sort(gtk_recent_manager_get_items(gtk_recent_manager_get_default()), compare_newest_first);
    int count = 0;
    for (GList *item = items; item && count < MOST_RECENT; item = item->next) {
        g_autofree char *path = g_filename_from_uri(gtk_recent_info_get_uri(item->data), NULL, NULL);
        if (!path || !g_str_has_prefix(gtk_recent_info_get_mime_type(item->data), "application/x-mien") ||
            !gtk_recent_info_exists(item->data))
            continue;
        g_autofree char *name = g_filename_display_basename(path), *folder = mien_path_folder(path);
        g_autofree char *place = mien_display_path(folder);
        GtkWidget *row = add_source(welcome->recent, "document-open-recent-symbolic", name, place, path);
        adw_action_row_set_subtitle_lines(ADW_ACTION_ROW(row), 1);
        count++;
    }
    g_list_free_full(items, (GDestroyNotify)gtk_recent_info_unref);
    gtk_widget_set_visible(welcome->recent_section, count > 0);
}

void mien_welcome_remember(const char *path)
{
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    const char *type =
        mien_path_has_suffix(path, MIEN_GRAPH_SUFFIX) ? "application/x-mien-graph" : "application/x-mien-project";
    GtkRecentData data = {
        .mime_type = (char *)type, .app_name = (char *)APPLICATION_NAME, .app_exec = (char *)"mien %f"};
    gtk_recent_manager_add_full(gtk_recent_manager_get_default(), uri, &data);
}

static void on_recover(MienWelcome *welcome, GObject *row)
{
    g_autoptr(MienRecovery) recovery = mien_recovery_ref(g_object_get_data(row, "recovery"));
    g_signal_emit(welcome, recover_signal, 0, recovery);
}

static void discard_row(GtkWidget *row)
{
    MienWelcome *welcome = MIEN_WELCOME(gtk_widget_get_ancestor(row, MIEN_TYPE_WELCOME));
    mien_recovery_discard(g_object_get_data(G_OBJECT(row), "recovery"));
    gtk_list_box_remove(welcome->recovered, row);
    gtk_widget_set_visible(welcome->recovered_section, gtk_list_box_get_row_at_index(welcome->recovered, 0) != NULL);
}

static void confirm_discard(GtkWidget *row)
{
    AdwMessageDialog *dialog =
        mien_question_new(row, _("Discard the Unsaved Work?"), _("It cannot be recovered afterwards."));
    adw_message_dialog_add_response(dialog, "discard", _("_Discard"));
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    mien_connect(dialog, "response::discard", discard_row, row);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void fill_recovered(MienWelcome *welcome)
{
    g_autoptr(GPtrArray) copies = mien_recovery_claim_abandoned();
    for (guint i = 0; i < copies->len; i++) {
        g_autofree char *time = g_date_time_format(mien_recovery_time(copies->pdata[i]), "%x %H:%M");
        GtkWidget *row = mien_link_row_new("document-revert-symbolic", mien_recovery_title(copies->pdata[i]), time);
        GtkWidget *discard = mien_icon_button_new("user-trash-symbolic", _("Discard"));
        g_object_set_data_full(G_OBJECT(row), "recovery", mien_recovery_ref(copies->pdata[i]),
                               (GDestroyNotify)mien_recovery_unref);
        adw_action_row_add_suffix(ADW_ACTION_ROW(row), discard);
        mien_connect(discard, "clicked", confirm_discard, row);
        mien_connect(row, "activated", on_recover, welcome);
        gtk_list_box_append(welcome->recovered, row);
    }
    gtk_widget_set_visible(welcome->recovered_section, copies->len > 0);
}

static gboolean mien_welcome_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(MIEN_WELCOME(widget)->sample);
}

static void mien_welcome_class_init(MienWelcomeClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->grab_focus = mien_welcome_grab_focus;
    recover_signal = mien_signal_new("recover", class, G_TYPE_POINTER);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/welcome.ui");
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, sample);
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, templates);
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, recent);
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, recent_section);
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, recovered);
    gtk_widget_class_bind_template_child(widget_class, MienWelcome, recovered_section);
}

static void mien_welcome_init(MienWelcome *welcome)
{
    gtk_widget_init_template(GTK_WIDGET(welcome));
    fill_templates(welcome);
    fill_recent(welcome);
    fill_recovered(welcome);
}

GtkWidget *mien_welcome_new(void)
{
    return g_object_new(MIEN_TYPE_WELCOME, NULL);
}
