#include "core/farm/submit.h"

#include "core/base/file.h"
#include "core/farm/slurm.h"
#include "core/graph/graph-file.h"

static gboolean check_writable(MienStore *project, GError **error)
{
    return !mien_store_is_read_only(project) ||
           mien_fail(error, MIEN_ERROR_STORAGE,
                     _("The project is read-only, so it cannot take a farm's results. Save it under another name."));
}

gboolean mien_job_collect(const MienJobStanding *standing, MienStore *project, GCancellable *cancellable,
                          GError **error)
{
    g_autoptr(MienStore) results = check_writable(project, error) ? mien_job_results(standing->job, error) : NULL;
    return results && mien_store_copy_cache(results, project, cancellable, error) &&
           (mien_tally_is_active(&standing->whole) || mien_store_clear_cache(results, error));
}

static gboolean close_earlier_job(const char *folder, MienStore *project, GCancellable *cancellable, GError **error)
{
    if (!mien_job_exists(folder))
        return TRUE;
    g_autoptr(MienJobStanding) standing = mien_job_standing(folder, error);
    if (standing && mien_tally_is_active(&standing->whole))
        return mien_fail(error, MIEN_ERROR_INPUT, _("The job in %s has not ended. Wait for it, or cancel it."), folder);
    return standing && mien_job_collect(standing, project, cancellable, error);
}

/* Takes `contents`. */
static gboolean write_file(const MienJob *job, const char *name, GBytes *contents, GError **error)
{
    g_autoptr(GBytes) owned = contents;
    g_autofree char *path = mien_job_path(job, name);
    return mien_file_write(path, owned, error);
}

static gboolean write_folder(const MienJob *job, const MienGraph *graph, GError **error)
{
    mien_job_forget_states(job);
    char *text = mien_graph_format(graph, NULL);
    return write_file(job, MIEN_JOB_GRAPH, g_bytes_new_take(text, strlen(text)), error) &&
           write_file(job, MIEN_JOB_KNOWN_FILES, mien_known_files_save(), error) && mien_job_write(job, error);
}

gboolean mien_job_submit(MienJob *job, const MienGraph *graph, MienStore *project, GCancellable *cancellable,
                         GError **error)
{
    if (!check_writable(project, error) || (job->on_slurm && !mien_slurm_check(error)) ||
        !close_earlier_job(job->folder, project, cancellable, error))
        return FALSE;
    g_autoptr(MienStore) results = mien_job_results(job, error);
    g_autoptr(MienEvaluation) evaluation = mien_evaluation_new(graph, project, job->output_folder);
    GPtrArray *steps = results ? mien_evaluation_steps(evaluation, job->node, results, cancellable, error) : NULL;
    if (!steps)
        return FALSE;
    g_ptr_array_extend_and_steal(job->steps, steps);
    if (!write_folder(job, graph, error))
        return FALSE;
    if (!job->on_slurm || mien_slurm_submit(job, error))
        return TRUE;
    mien_job_cancel(job, NULL); /* the steps that Slurm did take */
    return FALSE;
}

gboolean mien_job_cancel(const MienJob *job, GError **error)
{
    return write_file(job, MIEN_JOB_CANCELLED, g_bytes_new(NULL, 0), error) &&
           (!job->on_slurm || mien_slurm_cancel(job, error));
}
