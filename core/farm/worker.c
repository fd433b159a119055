#include "core/farm/worker.h"

#include "core/base/file.h"
#include "core/base/unfinished.h"
#include "core/graph/graph-file.h"

static MienEvaluation *open_evaluation(const MienJob *job, GError **error)
{
    g_autofree char *known_path = mien_job_path(job, MIEN_JOB_KNOWN_FILES);
    g_autoptr(GBytes) known = mien_file_read(known_path, NULL);
    if (known)
        mien_known_files_load(known);
    g_autofree char *graph_path = mien_job_path(job, MIEN_JOB_GRAPH), *results_path = mien_job_path(job, "results");
    mien_unfinished_sweep(results_path);
    mien_unfinished_sweep(job->output_folder);
    g_autoptr(MienGraph) graph = mien_graph_read(graph_path, error);
    g_autoptr(MienStore) results = graph ? mien_job_results(job, error) : NULL;
    return results ? mien_evaluation_new(graph, results, job->output_folder) : NULL;
}

static MienPartState state_after(const GError *fault)
{
    if (!fault)
        return MIEN_PART_DONE;
    if (g_error_matches(fault, MIEN_ERROR, MIEN_ERROR_CANCELLED))
        return MIEN_PART_CANCELLED;
    return g_error_matches(fault, MIEN_ERROR, MIEN_ERROR_STALE) ? MIEN_PART_BLOCKED : MIEN_PART_FAILED;
}

/* Gives the first failure, or else the first of being blocked. */
static GError *run_items(const MienJob *job, const MienStep *step, int part, GCancellable *cancellable)
{
    GError *fault = NULL;
    g_autoptr(MienEvaluation) evaluation = open_evaluation(job, &fault);
    for (int i = mien_step_first_item(step, part); evaluation && i < mien_step_first_item(step, part + 1); i++) {
        g_autoptr(GError) cause = NULL;
        if (mien_job_is_cancelled(job))
            mien_fail_cancelled(&cause);
        else
            mien_evaluation_run_step_item(evaluation, step->node, &g_array_index(step->items, MienStepItem, i),
                                          cancellable, &cause);
        MienPartState state = state_after(cause);
        if (cause && (!fault || (state_after(fault) == MIEN_PART_BLOCKED && state != MIEN_PART_BLOCKED))) {
            g_clear_error(&fault);
            fault = g_steal_pointer(&cause);
        }
        if (state == MIEN_PART_CANCELLED)
            break;
    }
    return fault;
}

gboolean mien_job_work(const MienJob *job, int step, int part, GCancellable *cancellable, GError **error)
{
    if ((guint)step >= job->steps->len || (guint)part >= (guint)mien_step_part_count(job->steps->pdata[step]))
        return mien_fail(error, MIEN_ERROR_USAGE,
                         _("The job in %s has no step %d with a part %d. Its job.json lists them, from 0."),
                         job->folder, step, part);
    if (!mien_job_write_state(job, step, part, MIEN_PART_RUNNING, NULL, error))
        return FALSE;
    g_autoptr(GError) fault = run_items(job, job->steps->pdata[step], part, cancellable);
    gboolean recorded =
        mien_job_write_state(job, step, part, state_after(fault), fault ? fault->message : NULL, fault ? NULL : error);
    return fault ? mien_fail_with(error, fault) : recorded;
}
