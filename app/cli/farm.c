/* mien-cli submit, farm and work */
#include "app/cli/session.h"
#include "core/base/parallel.h"
#include "core/base/suggest.h"
#include "core/farm/submit.h"
#include "core/farm/worker.h"
#include "core/graph/graph-file.h"

/* Slurm is asked less often the longer that a job lasts. */
#define FIRST_POLL_SECONDS 0.25
#define LAST_POLL_SECONDS 15.0
#define POLL_GROWTH 1.15

static char *output_folder, *wanted_node, *job_folder;
static MienJobNeeds needs;
static gboolean as_json, waits, plan_only;

#define SHARED_OPTIONS                                                                                                 \
    {"folder",    0,                                                                                                   \
     0,           G_OPTION_ARG_FILENAME,                                                                               \
     &job_folder, N_("The job's folder, which every worker must reach (default: PROJECT.farm)"),                       \
     N_("DIR")},                                                                                                       \
        {"partition", 0, 0, G_OPTION_ARG_STRING, &needs.partition, N_("Run in this Slurm partition"), N_("NAME")},     \
        {"cores", 0, 0, G_OPTION_ARG_INT, &needs.cores, N_("Ask for this many cores for each worker"), "N"},           \
        {"memory", 0, 0, G_OPTION_ARG_INT, &needs.megabytes, N_("Ask for this much memory for each worker"), "MB"},    \
        {"minutes", 0, 0, G_OPTION_ARG_INT, &needs.minutes, N_("Ask for this much time for each worker"), "N"},        \
        {"wait", 0, 0, G_OPTION_ARG_NONE, &waits, N_("Wait for the job to end, and collect its results")},             \
    {                                                                                                                  \
        "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print the job's steps and their states as one JSON object")     \
    }

static const GOptionEntry submit_options[] = {
    {"out", 'o', 0, G_OPTION_ARG_FILENAME, &output_folder, N_("Write the exports under this folder (default: out)"),
     N_("DIR")},
    {"node", 'n', 0, G_OPTION_ARG_FILENAME, &wanted_node, N_("Run only this node and what it needs"), N_("NAME")},
    {"plan-only", 0, 0, G_OPTION_ARG_NONE, &plan_only, N_("Write the job's folder for another farm manager to run")},
    SHARED_OPTIONS,
    {0},
};

static const GOptionEntry farm_options[] = {SHARED_OPTIONS, {0}};

static char *folder_for(const char *project)
{
    return job_folder ? g_strdup(job_folder) : g_strconcat(project, MIEN_JOB_SUFFIX, NULL);
}

static JsonObject *describe_tally(const MienTally *tally)
{
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "state", mien_part_state_names[mien_tally_state(tally)]);
    json_object_set_int_member(object, "items", mien_tally_total(tally));
    for (int state = 0; state < MIEN_PART_STATE_COUNT; state++)
        json_object_set_int_member(object, mien_part_state_names[state], tally->items[state]);
    return object;
}

static void print_json(const MienJobStanding *standing)
{
    g_autoptr(JsonObject) object = describe_tally(&standing->whole);
    JsonArray *steps = json_array_new(), *errors = json_array_new();
    for (guint i = 0; i < standing->job->steps->len; i++) {
        JsonObject *step = describe_tally(&standing->steps[i]);
        json_object_set_string_member(step, "node", ((MienStep *)standing->job->steps->pdata[i])->node);
        json_array_add_object_element(steps, step);
    }
    for (guint i = 0; i < standing->errors->len; i++)
        json_array_add_string_element(errors, standing->errors->pdata[i]);
    json_object_set_string_member(object, "folder", standing->job->folder);
    json_object_set_array_member(object, "steps", steps);
    json_object_set_array_member(object, "errors", errors);
    cli_print_json(object);
}

static void print_standing(const MienJobStanding *standing)
{
    for (guint i = 0; i < standing->errors->len; i++)
        cli_remark(_("error: %s"), (const char *)standing->errors->pdata[i]);
    if (as_json) {
        print_json(standing);
        return;
    }
    if (standing->job->steps->len == 0)
        cli_remark("%s", _("Everything is up to date, so the farm has nothing to do."));
    for (guint i = 0; i < standing->job->steps->len; i++) {
        g_autofree char *tally = mien_tally_describe(&standing->steps[i]);
        cli_print("%3u  %-20s %s\n", i, ((MienStep *)standing->job->steps->pdata[i])->node, tally);
    }
}

static MienJobStanding *wait_for(const char *folder, GCancellable *cancellable, GError **error)
{
    g_autofree char *said = NULL;
    double seconds = FIRST_POLL_SECONDS;
    while (!g_cancellable_is_cancelled(cancellable)) {
        g_autoptr(MienJobStanding) standing = mien_job_standing(folder, error);
        if (!standing || !mien_tally_is_active(&standing->whole))
            return g_steal_pointer(&standing);
        g_autofree char *before = said;
        said = mien_tally_describe(&standing->whole);
        if (g_strcmp0(said, before) != 0)
            cli_remark("%s", said);
        GPollFD interruption;
        if (g_cancellable_make_pollfd(cancellable, &interruption)) {
            g_poll(&interruption, 1, (int)(1000 * seconds));
            g_cancellable_release_fd(cancellable);
        }
        seconds = MIN(seconds * POLL_GROWTH, LAST_POLL_SECONDS);
    }
    mien_fail(error, MIEN_ERROR_CANCELLED, _("Stopped waiting. The job goes on until “mien-cli farm cancel”."));
    return NULL;
}

/* Shows the job; with --wait, once it has ended. `project` takes the results, unless it is NULL. */
static gboolean conclude(const char *folder, MienStore *project, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienJobStanding) standing =
        waits ? wait_for(folder, cancellable, error) : mien_job_standing(folder, error);
    if (!standing || (project && !mien_job_collect(standing, project, cancellable, error)))
        return FALSE;
    print_standing(standing);
    if (waits && mien_tally_state(&standing->whole) != MIEN_PART_DONE)
        return mien_fail(error, MIEN_ERROR_FAILED,
                         _("The job is incomplete. What is done is kept, and “mien-cli farm resubmit” does the rest."));
    return TRUE;
}

static gboolean check_needs(GError **error)
{
    return (needs.cores >= 0 && needs.megabytes >= 0 && needs.minutes >= 0) ||
           mien_fail(error, MIEN_ERROR_USAGE, _("--cores, --memory and --minutes cannot be negative."));
}

static gboolean run_submit(char **arguments, GCancellable *cancellable, GError **error)
{
    const char *project = cli_session_project(arguments[0]);
    if (!project)
        return mien_fail(error, MIEN_ERROR_USAGE, _("A farm's results need a project to go to. Add --project FILE."));
    g_autofree char *folder = folder_for(project);
    g_autoptr(MienJob) job =
        mien_job_new(folder, wanted_node, output_folder ? output_folder : "out", &needs, !plan_only);
    g_autoptr(CliSession) session =
        check_needs(error) ? cli_session_open(arguments[0], job->output_folder, error) : NULL;
    return session &&
           mien_job_submit(job, mien_evaluation_graph(session->evaluation), session->store, cancellable, error) &&
           cli_session_keep_graph(session, error) &&
           conclude(folder, waits ? session->store : NULL, cancellable, error);
}

/* What is not asked for anew stays as it was. */
static gboolean resubmit(const MienJob *earlier, MienStore *project, GCancellable *cancellable, GError **error)
{
    MienJobNeeds now = {needs.partition ? needs.partition : earlier->needs.partition,
                        needs.cores > 0 ? needs.cores : earlier->needs.cores,
                        needs.megabytes > 0 ? needs.megabytes : earlier->needs.megabytes,
                        needs.minutes > 0 ? needs.minutes : earlier->needs.minutes};
    g_autoptr(MienJob) job =
        mien_job_new(earlier->folder, earlier->node, earlier->output_folder, &now, earlier->on_slurm);
    g_autofree char *path = mien_job_path(earlier, MIEN_JOB_GRAPH);
    g_autoptr(MienGraph) graph = mien_graph_read(path, error);
    return graph && mien_job_submit(job, graph, project, cancellable, error);
}

const char *const cli_farm_actions[] = {"status", "collect", "wait", "cancel", "resubmit", NULL};

static gboolean check_action(const char *action, GError **error)
{
    if (g_strv_contains(cli_farm_actions, action))
        return TRUE;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; cli_farm_actions[i]; i++)
        g_ptr_array_add(names, (gpointer)cli_farm_actions[i]);
    g_autofree char *suggestion = mien_suggest(action, names);
    return mien_fail(error, MIEN_ERROR_USAGE, _("There is no command “%s”. %s"), action, suggestion);
}

static gboolean run_farm(char **arguments, GCancellable *cancellable, GError **error)
{
    const char *action = arguments[0];
    g_autofree char *folder = folder_for(arguments[1]);
    g_autoptr(MienJob) job = check_action(action, error) && check_needs(error) ? mien_job_read(folder, error) : NULL;
    if (!job || (strcmp(action, "cancel") == 0 && !mien_job_cancel(job, error)))
        return FALSE;
    waits |= strcmp(action, "wait") == 0;
    gboolean collects = waits || strcmp(action, "collect") == 0, resubmits = strcmp(action, "resubmit") == 0;
    g_autoptr(MienStore) project = collects || resubmits ? mien_store_open(arguments[1], FALSE, error) : NULL;
    if (((collects || resubmits) && !project) || (resubmits && !resubmit(job, project, cancellable, error)))
        return FALSE;
    return conclude(folder, collects ? project : NULL, cancellable, error);
}

static gboolean run_work(char **arguments, GCancellable *cancellable, GError **error)
{
    guint64 step, part, cores;
    if (!g_ascii_string_to_unsigned(arguments[1], 10, 0, G_MAXINT, &step, NULL) ||
        !g_ascii_string_to_unsigned(arguments[2], 10, 0, G_MAXINT, &part, NULL))
        return mien_fail(error, MIEN_ERROR_USAGE, _("STEP and PART must be whole numbers, from 0."));
    g_autoptr(MienJob) job = mien_job_read(arguments[0], error);
    if (!job)
        return FALSE;
    const char *granted = g_getenv("SLURM_CPUS_ON_NODE");
    gboolean is_told = granted && g_ascii_string_to_unsigned(granted, 10, 1, G_MAXINT16, &cores, NULL);
    mien_parallel_set_jobs(is_told ? (int)cores : MIN(job->needs.cores, (int)g_get_num_processors()));
    return mien_job_work(job, (int)step, (int)part, cancellable, error);
}

const CliCommand cli_submit = {
    "submit",
    "GRAPH",
    N_("Spread a graph's work over a Slurm farm"),
    1,
    1,
    submit_options,
    .runs_a_graph = TRUE,
    .run = run_submit,
};

const CliCommand cli_farm = {
    "farm",       "ACTION PROJECT", N_("Follow a farm job: status, collect, wait, cancel or resubmit"), 2, 2,
    farm_options, .run = run_farm,
};

const CliCommand cli_work = {"work", "JOB STEP PART", N_("Run one part of a farm job, as its worker"), 3,
                             3,      .run = run_work};
