#include "core/farm/standing.h"

#include "core/farm/slurm.h"

void mien_job_standing_free(MienJobStanding *standing)
{
    mien_job_free(standing->job);
    g_ptr_array_unref(standing->errors);
    g_free(standing->steps);
    g_free(standing);
}

/* `queue` is NULL without Slurm. */
static MienPartState find_state(MienJobStanding *standing, GHashTable *queue, gboolean cancelled, int step, int part)
{
    const MienJob *job = standing->job;
    g_autofree char *message = NULL;
    MienPartState said = mien_job_read_state(job, step, part, &message), queued;
    if (said == MIEN_PART_FAILED && message)
        g_ptr_array_add(standing->errors, g_steal_pointer(&message));
    if (said == MIEN_PART_DONE || said == MIEN_PART_FAILED || said == MIEN_PART_BLOCKED)
        return said;
    if (queue && mien_slurm_find(queue, job, step, part, &queued))
        return queued;
    if (cancelled)
        return MIEN_PART_CANCELLED;
    if (!queue && said != MIEN_PART_CANCELLED)
        return said;
    const MienStep *own = job->steps->pdata[step];
    g_ptr_array_add(standing->errors,
                    g_strdup_printf(_("%s: its worker was stopped, perhaps for lack of memory or time, or never "
                                      "started. See %s/logs/%d.%d.log, and submit again."),
                                    own->node, job->folder, step, part));
    return MIEN_PART_FAILED;
}

MienJobStanding *mien_job_standing(const char *folder, GError **error)
{
    g_autoptr(MienJob) job = mien_job_read(folder, error);
    if (!job)
        return NULL;
    /* Slurm is asked first: a worker that it no longer lists has written all that it will. */
    gboolean asks = job->on_slurm && job->steps->len > 0;
    g_autoptr(GHashTable) queue = asks ? mien_slurm_queue(job, error) : NULL;
    if (asks && !queue)
        return NULL;
    gboolean cancelled = mien_job_is_cancelled(job);
    MienJobStanding *standing = g_new0(MienJobStanding, 1);
    standing->steps = g_new0(MienTally, job->steps->len);
    standing->errors = g_ptr_array_new_with_free_func(g_free);
    standing->job = g_steal_pointer(&job);
    for (guint s = 0; s < standing->job->steps->len; s++) {
        const MienStep *step = standing->job->steps->pdata[s];
        for (int part = 0; part < mien_step_part_count(step); part++) {
            MienPartState state = find_state(standing, queue, cancelled, (int)s, part);
            int count = mien_step_first_item(step, part + 1) - mien_step_first_item(step, part);
            standing->steps[s].items[state] += count;
            standing->whole.items[state] += count;
        }
    }
    return standing;
}

int mien_tally_total(const MienTally *tally)
{
    int total = 0;
    for (int state = 0; state < MIEN_PART_STATE_COUNT; state++)
        total += tally->items[state];
    return total;
}

gboolean mien_tally_is_active(const MienTally *tally)
{
    return tally->items[MIEN_PART_WAITING] > 0 || tally->items[MIEN_PART_RUNNING] > 0;
}

MienPartState mien_tally_state(const MienTally *tally)
{
    static const MienPartState most_telling_first[] = {MIEN_PART_RUNNING, MIEN_PART_WAITING, MIEN_PART_CANCELLED,
                                                       MIEN_PART_FAILED, MIEN_PART_BLOCKED};
    for (gsize i = 0; i < G_N_ELEMENTS(most_telling_first); i++)
        if (tally->items[most_telling_first[i]] > 0)
            return most_telling_first[i];
    return MIEN_PART_DONE;
}

static char *describe_count(MienPartState state, int count)
{
    switch (state) {
    case MIEN_PART_WAITING:
        return g_strdup_printf(_("%d waiting"), count);
    case MIEN_PART_RUNNING:
        return g_strdup_printf(_("%d running"), count);
    case MIEN_PART_DONE:
        return g_strdup_printf(_("%d done"), count);
    case MIEN_PART_FAILED:
        return g_strdup_printf(_("%d failed"), count);
    case MIEN_PART_BLOCKED:
        return g_strdup_printf(_("%d blocked"), count);
    default:
        return g_strdup_printf(_("%d cancelled"), count);
    }
}

char *mien_tally_describe(const MienTally *tally)
{
    GString *text = g_string_new(NULL);
    for (int state = 0; state < MIEN_PART_STATE_COUNT; state++) {
        g_autofree char *part = tally->items[state] > 0 ? describe_count(state, tally->items[state]) : NULL;
        if (part)
            g_string_append_printf(text, "%s%s", text->len > 0 ? ", " : "", part);
    }
    return g_string_free(text, FALSE);
}
