#include "ui/dialogs/sample-dialog.h"

#include "core/editing/sample-project.h"
#include "ui/common/background.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#define POLL_MILLISECONDS 150

struct _MienSampleDialog {
    AdwWindow parent;
    GtkProgressBar *bar;
    GCancellable *cancellable;
    MienProgress *progress;
    guint poll;
};

G_DEFINE_FINAL_TYPE(MienSampleDialog, mien_sample_dialog, ADW_TYPE_WINDOW)

static guint ready_signal;

static void prepare_in_thread(GTask *task, gpointer owner, gpointer progress, GCancellable *cancellable)
{
    GError *error = NULL;
    mien_sample_project_prepare(&MIEN_SAMPLE_OPTIONS_DEFAULT, progress, &error);
    mien_task_finish(task, error);
}

static gboolean on_poll(gpointer data)
{
    MienSampleDialog *dialog = data;
    gtk_progress_bar_set_fraction(dialog->bar, mien_progress_fraction(dialog->progress));
    return G_SOURCE_CONTINUE;
}

static void on_prepared(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienSampleDialog *dialog = MIEN_SAMPLE_DIALOG(owner);
    g_autoptr(GError) error = NULL;
    if (g_cancellable_is_cancelled(dialog->cancellable))
        return;
    GtkWindow *parent = gtk_window_get_transient_for(GTK_WINDOW(dialog));
    gtk_widget_set_visible(GTK_WIDGET(dialog), FALSE);
    if (g_task_propagate_boolean(G_TASK(result), &error))
        g_signal_emit(dialog, ready_signal, 0);
    else
        mien_show_error(parent, _("The Sample Cannot Be Written"), error);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void stop(MienSampleDialog *dialog)
{
    g_cancellable_cancel(dialog->cancellable);
    g_clear_handle_id(&dialog->poll, g_source_remove);
}

static void mien_sample_dialog_finalize(GObject *object)
{
    g_object_unref(MIEN_SAMPLE_DIALOG(object)->cancellable);
    G_OBJECT_CLASS(mien_sample_dialog_parent_class)->finalize(object);
}

static void mien_sample_dialog_class_init(MienSampleDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_sample_dialog_finalize;
    ready_signal = mien_signal_new("ready", class, G_TYPE_NONE);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/sample-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MienSampleDialog, bar);
}

static void mien_sample_dialog_init(MienSampleDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
    dialog->cancellable = g_cancellable_new();
    g_signal_connect(dialog, "unrealize", G_CALLBACK(stop), NULL);
}

void mien_prepare_sample(gpointer widget, void (*ready)(gpointer widget))
{
    g_autofree char *path = mien_sample_project_path();
    if (g_file_test(path, G_FILE_TEST_EXISTS)) {
        ready(widget);
        return;
    }
    MienSampleDialog *dialog =
        g_object_new(MIEN_TYPE_SAMPLE_DIALOG, "transient-for", gtk_widget_get_root(widget), NULL);
    dialog->progress = mien_progress_new(dialog->cancellable);
    dialog->poll = g_timeout_add(POLL_MILLISECONDS, on_poll, dialog);
    mien_connect(dialog, "ready", ready, widget);
    gtk_window_present(GTK_WINDOW(dialog));
    mien_run_in_background(dialog, prepare_in_thread, dialog->progress, (GDestroyNotify)mien_progress_free,
                           dialog->cancellable, on_prepared);
}
