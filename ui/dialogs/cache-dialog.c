#include "ui/dialogs/cache-dialog.h"

#include "ui/common/background.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#define GIBIBYTE 1073741824.0

struct _MienCacheDialog {
    AdwWindow parent;
    AdwActionRow *size;
    GtkSpinButton *limit;
    GtkWidget *clear;
    MienWorkspace *workspace;
};

G_DEFINE_FINAL_TYPE(MienCacheDialog, mien_cache_dialog, ADW_TYPE_WINDOW)

static MienStore *store_of(MienCacheDialog *dialog)
{
    return mien_document_store(mien_workspace_document(dialog->workspace));
}

static void show_size(MienCacheDialog *dialog)
{
    g_autofree char *size = g_format_size_full(mien_store_cache_size(store_of(dialog)), G_FORMAT_SIZE_IEC_UNITS);
    adw_action_row_set_subtitle(dialog->size, size);
}

static void clear_in_thread(GTask *task, gpointer owner, gpointer store, GCancellable *cancellable)
{
    GError *error = NULL;
    mien_store_clear_cache(store, &error);
    mien_task_finish(task, error);
}

static void on_cleared(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienCacheDialog *dialog = MIEN_CACHE_DIALOG(owner);
    g_autoptr(GError) error = NULL;
    mien_evaluator_renew(mien_workspace_evaluator(dialog->workspace));
    if (!gtk_widget_get_mapped(GTK_WIDGET(dialog)))
        return;
    if (!g_task_propagate_boolean(G_TASK(result), &error))
        mien_show_error(dialog, _("The Cache Was Not Cleared"), error);
    gtk_widget_set_sensitive(dialog->clear, TRUE);
    show_size(dialog);
}

static void clear_cache(MienCacheDialog *dialog)
{
    gtk_widget_set_sensitive(dialog->clear, FALSE);
    /* Whatever is viewed would fill it again at once. */
    mien_workspace_view(dialog->workspace, NULL, FALSE);
    mien_run_in_background(dialog, clear_in_thread, mien_store_ref(store_of(dialog)), (GDestroyNotify)mien_store_unref,
                           NULL, on_cleared);
}

static void set_limit(MienCacheDialog *dialog)
{
    g_autoptr(GError) error = NULL;
    if (!mien_store_set_cache_limit(store_of(dialog), (guint64)(gtk_spin_button_get_value(dialog->limit) * GIBIBYTE),
                                    &error))
        mien_show_error(dialog, _("The Limit Was Not Changed"), error);
}

static void mien_cache_dialog_finalize(GObject *object)
{
    g_object_unref(MIEN_CACHE_DIALOG(object)->workspace);
    G_OBJECT_CLASS(mien_cache_dialog_parent_class)->finalize(object);
}

static void mien_cache_dialog_class_init(MienCacheDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_cache_dialog_finalize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/cache-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MienCacheDialog, size);
    gtk_widget_class_bind_template_child(widget_class, MienCacheDialog, limit);
    gtk_widget_class_bind_template_child(widget_class, MienCacheDialog, clear);
}

static void mien_cache_dialog_init(MienCacheDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
}

GtkWidget *mien_cache_dialog_new(GtkWindow *parent, MienWorkspace *workspace)
{
    MienCacheDialog *dialog = g_object_new(MIEN_TYPE_CACHE_DIALOG, "transient-for", parent, NULL);
    dialog->workspace = g_object_ref(workspace);
    gtk_spin_button_set_value(dialog->limit, (double)mien_store_cache_limit(store_of(dialog)) / GIBIBYTE);
    mien_connect(dialog->limit, "value-changed", set_limit, dialog);
    mien_connect(dialog->clear, "clicked", clear_cache, dialog);
    mien_connect(mien_workspace_evaluator(workspace), "progressed", show_size, dialog);
    show_size(dialog);
    return GTK_WIDGET(dialog);
}
