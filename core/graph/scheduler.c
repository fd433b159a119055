/* The scheduler. Workers walk from the wanted tasks towards their inputs, stop at whatever is ready, and run the first
 * task whose needs are met. Walking depth first finishes one item before it starts the next, while its values are
 * still in memory. */
#include "core/base/parallel.h"
#include "core/graph/evaluation-private.h"

#include <unistd.h>

/* A task on a large scan may need this much, so a small machine with many cores runs fewer tasks, on more cores each.
 */
#define MEMORY_FOR_A_TASK (G_GINT64_CONSTANT(2) << 30)

/* A value that keeps vanishing means that the cache cannot keep it. */
#define MOST_LOSSES 3

/* How soon a worker that waits for another's task notices that it is cancelled. */
#define WAIT_MICROSECONDS 50000

typedef struct {
    MienEvaluation *evaluation;
    const GPtrArray *targets;
    GCancellable *cancellable;
} Request;

static int most_tasks_at_once(void)
{
    gint64 affordable = (gint64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / MEMORY_FOR_A_TASK;
    return (int)CLAMP(affordable, 1, mien_parallel_jobs());
}

static gboolean has_ended(const MienTask *task)
{
    return task->state != MIEN_STATE_STALE && task->state != MIEN_STATE_RUNNING;
}

/* A task that `task` waits for, or itself, that can start now. Marks it blocked once it is sure to be. */
static MienTask *find_runnable(MienEvaluation *evaluation, MienTask *task)
{
    if (task->state != MIEN_STATE_STALE || task->visit == evaluation->visit)
        return NULL;
    task->visit = evaluation->visit;
    gboolean waiting = FALSE;
    const GError *fault = NULL;
    for (guint i = 0; i < task->needs->len; i++) {
        MienTask *need = task->needs->pdata[i], *runnable = find_runnable(evaluation, need);
        if (runnable)
            return runnable;
        waiting |= !has_ended(need);
        fault = fault ? fault : need->error;
    }
    if (waiting)
        return NULL;
    if (!fault)
        return task;
    task->state = MIEN_STATE_BLOCKED;
    task->error = g_error_copy(fault);
    evaluation->revision++;
    return NULL;
}

/* Sets `finished` if every target has ended. */
static MienTask *next_task(const Request *request, gboolean *finished)
{
    MienEvaluation *evaluation = request->evaluation;
    evaluation->visit++;
    *finished = FALSE;
    guint ended = 0;
    for (guint i = 0; i < request->targets->len; i++) {
        MienTask *runnable = find_runnable(evaluation, request->targets->pdata[i]);
        if (runnable)
            return evaluation->running < most_tasks_at_once() ? runnable : NULL;
        ended += has_ended(request->targets->pdata[i]);
    }
    *finished = ended == request->targets->len;
    return NULL;
}

/* Called with the lock, which it lets go while the task runs. */
static void run_task(const Request *request, MienTask *task)
{
    MienEvaluation *evaluation = request->evaluation;
    g_autoptr(MienProgress) progress = mien_progress_new(request->cancellable);
    task->state = MIEN_STATE_RUNNING;
    task->progress = progress;
    evaluation->running++;
    evaluation->revision++;
    g_mutex_unlock(&evaluation->lock);

    g_autoptr(GError) error = NULL;
    mien_parallel_begin_task();
    MienRecord *record = mien_task_run(evaluation, task, progress, &error);
    mien_parallel_end_task();

    g_mutex_lock(&evaluation->lock);
    task->progress = NULL;
    if (record) {
        task->state = MIEN_STATE_READY;
        task->record = record;
        task->computed = TRUE;
    } else if (mien_progress_cancelled(progress) || g_error_matches(error, MIEN_ERROR, MIEN_ERROR_STALE)) {
        task->state = MIEN_STATE_STALE;
    } else {
        task->state = MIEN_STATE_FAILED;
        mien_plan_locate_error(task->plan, task->item, &error);
        task->error = g_steal_pointer(&error);
    }
    evaluation->running--;
    evaluation->revision++;
    g_cond_broadcast(&evaluation->task_ended);
}

static gpointer work(gpointer data)
{
    const Request *request = data;
    MienEvaluation *evaluation = request->evaluation;
    MIEN_LOCK(&evaluation->lock);
    for (gboolean finished = FALSE; !finished && !g_cancellable_is_cancelled(request->cancellable);) {
        MienTask *task = next_task(request, &finished);
        if (task)
            run_task(request, task);
        else if (!finished)
            g_cond_wait_until(&evaluation->task_ended, &evaluation->lock, g_get_monotonic_time() + WAIT_MICROSECONDS);
    }
    return NULL;
}

static gboolean is_finished(const Request *request)
{
    MIEN_LOCK(&request->evaluation->lock);
    gboolean finished;
    next_task(request, &finished);
    return finished;
}

gboolean mien_schedule(MienEvaluation *evaluation, const GPtrArray *targets, GCancellable *cancellable, GError **error)
{
    Request request = {evaluation, targets, cancellable};
    if (!is_finished(&request)) {
        g_autoptr(GPtrArray) workers = g_ptr_array_new();
        for (int i = 1; i < most_tasks_at_once(); i++)
            g_ptr_array_add(workers, g_thread_new("mien-task", work, &request));
        work(&request);
        for (guint i = 0; i < workers->len; i++)
            g_thread_join(workers->pdata[i]);
    }
    if (g_cancellable_is_cancelled(cancellable))
        return mien_fail_cancelled(error);

    MIEN_LOCK(&evaluation->lock);
    for (guint i = 0; i < targets->len; i++) {
        const MienTask *task = targets->pdata[i];
        if (task->error)
            return mien_fail_with(error, task->error);
    }
    return TRUE;
}

gpointer mien_slot_load(MienEvaluation *evaluation, const MienSlot *slot, const MienType *type, GError **error)
{
    gpointer value = mien_store_get(evaluation->store, slot->key, type);
    if (value)
        return value;

    MIEN_LOCK(&evaluation->lock);
    MienTask *task = slot->task;
    if (task->state == MIEN_STATE_READY) {
        g_clear_pointer(&task->record, mien_value_unref);
        task->state = ++task->losses > MOST_LOSSES ? MIEN_STATE_FAILED : MIEN_STATE_STALE;
        if (task->state == MIEN_STATE_FAILED) {
            mien_fail(&task->error, MIEN_ERROR_STORAGE,
                      _("Its result keeps vanishing from the cache. Check the disk, or raise the cache's limit."));
            mien_plan_locate_error(task->plan, task->item, &task->error);
        }
        evaluation->revision++;
    }
    mien_fail(error, MIEN_ERROR_STALE, _("A cached value was lost."));
    return NULL;
}
