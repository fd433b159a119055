#include "ui/window/status-bar.h"

#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/workspace/standing.h"

/* Rows are widgets, and a shoot can have a warning for each scan at each node. */
#define MOST_ROWS 200

struct _MienStatusBar {
    GtkBox parent;
    GtkLabel *activity, *error_count, *warning_count;
    GtkProgressBar *progress;
    GtkWidget *stop, *errors, *warnings;
    GtkMenuButton *log_button;
    GtkPopover *log;
    GtkListBox *list;
    MienWorkspace *workspace;
};

G_DEFINE_FINAL_TYPE(MienStatusBar, mien_status_bar, GTK_TYPE_BOX)

typedef struct {
    const MienNode *node;
    const char *item, *text;
} Entry;

static void gather_node(const MienNode *node, const MienNodeStatus *status, GArray *errors, GArray *warnings)
{
    gboolean by_item = FALSE;
    for (int i = 0; i < status->item_count; i++)
        if (status->items[i].state == MIEN_STATE_FAILED && !node->bypassed) {
            /* A node that takes a whole set fails for all its items alike. */
            if (!by_item || g_strcmp0(status->items[i].error, status->error) != 0)
                g_array_append_val(errors, ((Entry){node, NULL, status->items[i].error}));
            by_item = TRUE;
        }
    if (status->state == MIEN_STATE_FAILED && status->item_count == 0)
        g_array_append_val(errors, ((Entry){node, NULL, status->error}));
    for (guint i = 0; i < status->notes->len; i++) {
        const MienNote *note = status->notes->pdata[i];
        if (note->warning)
            g_array_append_val(warnings, ((Entry){node, note->item, note->warning}));
    }
}

static void gather(MienStatusBar *bar, GArray **errors, GArray **warnings)
{
    const GPtrArray *nodes = mien_workspace_graph(bar->workspace)->nodes;
    *errors = g_array_new(FALSE, FALSE, sizeof(Entry));
    *warnings = g_array_new(FALSE, FALSE, sizeof(Entry));
    for (guint i = 0; i < nodes->len; i++) {
        const MienNode *node = nodes->pdata[i];
        const MienNodeStatus *status = mien_evaluator_status(mien_workspace_evaluator(bar->workspace), node->name);
        if (status)
            gather_node(node, status, *errors, *warnings);
    }
}

static void add_rows(MienStatusBar *bar, const GArray *entries, const char *icon, const char *style)
{
    for (guint i = 0; i < MIN(entries->len, MOST_ROWS); i++) {
        const Entry *entry = &g_array_index(entries, Entry, i);
        g_autofree char *title = g_strjoin(" · ", mien_node_label(entry->node), entry->item, NULL);
        GtkWidget *row = mien_link_row_new(icon, title, entry->text);
        gtk_widget_add_css_class(row, style);
        g_object_set_data_full(G_OBJECT(row), "node", g_strdup(entry->node->name), g_free);
        gtk_list_box_append(bar->list, row);
    }
}

static void fill_log(GtkMenuButton *button, gpointer data)
{
    MienStatusBar *bar = data;
    g_autoptr(GArray) errors = NULL;
    g_autoptr(GArray) warnings = NULL;
    gather(bar, &errors, &warnings);
    mien_remove_rows(bar->list);
    add_rows(bar, errors, "dialog-error-symbolic", "error-row");
    add_rows(bar, warnings, "dialog-warning-symbolic", "warning-row");
}

static void follow_row(MienStatusBar *bar, GObject *row)
{
    gtk_popover_popdown(bar->log);
    mien_workspace_reveal(bar->workspace, g_object_get_data(row, "node"));
}

static void show_count(GtkWidget *box, GtkLabel *label, guint count)
{
    g_autofree char *text = g_strdup_printf("%u", count);
    gtk_label_set_text(label, text);
    gtk_widget_set_visible(box, count > 0);
}

static char *describe_activity(MienStatusBar *bar, const MienNodeStatus *running)
{
    MienEvaluator *evaluator = mien_workspace_evaluator(bar->workspace);
    g_autofree char *count = running && running->item_count > 1
                                 ? g_strdup_printf(_("%d of %d"), mien_status_items_done(running), running->item_count)
                                 : NULL;
    if (mien_evaluator_exporting(evaluator))
        return g_strjoin(" · ", _("Exporting"), running ? running->label : NULL, count, NULL);
    if (mien_evaluator_paused(evaluator))
        return g_strdup(_("Paused"));
    return g_strjoin(" · ", running ? running->label : "", count, NULL);
}

static void refresh(MienStatusBar *bar)
{
    MienEvaluator *evaluator = mien_workspace_evaluator(bar->workspace);
    const MienNodeStatus *running = mien_evaluator_running(evaluator);
    gboolean exporting = mien_evaluator_exporting(evaluator);
    g_autofree char *activity = describe_activity(bar, running);
    gtk_label_set_text(bar->activity, activity);
    gtk_progress_bar_set_fraction(bar->progress, running ? running->fraction : 0);
    gtk_widget_set_visible(GTK_WIDGET(bar->progress), running || exporting);
    gtk_widget_set_visible(bar->stop, exporting);

    g_autoptr(GArray) errors = NULL;
    g_autoptr(GArray) warnings = NULL;
    gather(bar, &errors, &warnings);
    show_count(bar->errors, bar->error_count, errors->len);
    show_count(bar->warnings, bar->warning_count, warnings->len);
}

static void mien_status_bar_finalize(GObject *object)
{
    g_object_unref(MIEN_STATUS_BAR(object)->workspace);
    G_OBJECT_CLASS(mien_status_bar_parent_class)->finalize(object);
}

static void mien_status_bar_class_init(MienStatusBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_status_bar_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/status-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, activity);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, progress);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, stop);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, errors);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, error_count);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, warnings);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, warning_count);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, log_button);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, log);
    gtk_widget_class_bind_template_child(widget_class, MienStatusBar, list);
}

static void mien_status_bar_init(MienStatusBar *bar)
{
    gtk_widget_init_template(GTK_WIDGET(bar));
    gtk_menu_button_set_create_popup_func(bar->log_button, fill_log, bar, NULL);
    mien_connect(bar->list, "row-activated", follow_row, bar);
}

GtkWidget *mien_status_bar_new(MienWorkspace *workspace)
{
    MienStatusBar *bar = g_object_new(MIEN_TYPE_STATUS_BAR, NULL);
    bar->workspace = g_object_ref(workspace);
    mien_connect(mien_workspace_evaluator(workspace), "progressed", refresh, bar);
    refresh(bar);
    return GTK_WIDGET(bar);
}

void mien_status_bar_open_log(MienStatusBar *bar)
{
    gtk_menu_button_popup(bar->log_button);
}
