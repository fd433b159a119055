#include "ui/viewport/loader.h"

#include "ui/common/background.h"

typedef struct {
    MienEvaluation *evaluation;
    char *node, *item;
    MienRequest request; /* borrows those two */
    MienSubject *previous;
    MienLoader *loader; /* only for the UI thread, and only while not cancelled */
} Job;

static void job_free(gpointer data)
{
    Job *job = data;
    g_free(job->node);
    g_free(job->item);
    g_free(job);
}

static void load(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    Job *job = data;
    GError *error = NULL;
    MienSubject *subject = mien_subject_load(job->evaluation, &job->request, job->previous, cancellable, &error);
    /* Here and not with the job, since the last holder of either has much to free. */
    mien_evaluation_unref(job->evaluation);
    mien_value_unref(job->previous);
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_pointer(task, subject, (GDestroyNotify)mien_subject_release);
}

static void finish(GObject *source, GAsyncResult *result, gpointer unused)
{
    GTask *task = G_TASK(result);
    if (g_cancellable_is_cancelled(g_task_get_cancellable(task)))
        return;
    const Job *job = g_task_get_task_data(task);
    MienLoader *loader = job->loader;
    mien_loader_reset(loader);
    loader->node = g_strdup(job->node);
    g_task_set_check_cancellable(task, FALSE);
    loader->subject = g_task_propagate_pointer(task, &loader->error);
    loader->loaded(loader->data);
}

void mien_loader_request(MienLoader *loader, MienEvaluation *evaluation, const MienRequest *request)
{
    mien_cancel(&loader->loading);
    loader->loading = g_cancellable_new();
    Job *job = g_new(Job, 1);
    *job = (Job){mien_evaluation_ref(evaluation), g_strdup(request->node), g_strdup(request->item), *request,
                 mien_value_ref(loader->subject)};
    job->request.node = job->node;
    job->request.item = job->item;
    job->loader = loader;
    mien_run_in_background(NULL, load, job, job_free, loader->loading, finish);
}

void mien_loader_reset(MienLoader *loader)
{
    mien_cancel(&loader->loading);
    g_clear_pointer(&loader->subject, mien_subject_release);
    g_clear_pointer(&loader->node, g_free);
    g_clear_error(&loader->error);
}
