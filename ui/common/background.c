#include "ui/common/background.h"

static void release_application(GApplication *application)
{
    g_application_release(application);
}

void mien_run_in_background(gpointer owner, GTaskThreadFunc work, gpointer data, GDestroyNotify free_data,
                            GCancellable *cancellable, GAsyncReadyCallback done)
{
    g_autoptr(GTask) task = g_task_new(owner, cancellable, done, NULL);
    GApplication *application = g_application_get_default();
    if (application) {
        g_application_hold(application);
        g_signal_connect_object(task, "notify::completed", G_CALLBACK(release_application), application,
                                G_CONNECT_SWAPPED);
    }
    g_task_set_task_data(task, data, free_data);
    g_task_run_in_thread(task, work);
}

void mien_task_finish(GTask *task, GError *error)
{
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_boolean(task, TRUE);
}

void mien_cancel(GCancellable **cancellable)
{
    g_cancellable_cancel(*cancellable);
    g_clear_object(cancellable);
}
