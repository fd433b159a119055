#include "core/farm/slurm.h"

#include "core/base/file.h"

#define SCRIPT_NAME "worker.sh"
#define LONGEST_NODE_NAME 40

static const char script[] = "#!/bin/sh\n"
                             "exec \"$1\" work . \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n";

G_GNUC_PRINTF(2, 3) static void add_word(GStrvBuilder *words, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *word = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_strv_builder_add(words, word);
}

static char *find_program(const char *name, GError **error)
{
    char *program = g_find_program_in_path(name);
    if (!program)
        mien_fail(error, MIEN_ERROR_FAILED,
                  _("Slurm's program “%s” was not found. Install Slurm's client, or use a machine that has it."), name);
    return program;
}

gboolean mien_slurm_check(GError **error)
{
    g_autofree char *program = find_program("sbatch", error);
    return program != NULL;
}

/* Gives what the program printed. */
static char *call(const MienJob *job, GStrvBuilder *builder, GError **error)
{
    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_autofree char *out = NULL, *remarks = NULL;
    g_autoptr(GError) cause = NULL;
    int status = 0;
    /* Resolved here, since the job's folder, where it starts, must never supply the program. */
    g_autofree char *program = find_program(words[0], error);
    if (!program)
        return NULL;
    g_autofree char *name = words[0];
    words[0] = g_steal_pointer(&program);
    if (g_spawn_sync(job->folder, words, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out, &remarks, &status, &cause) &&
        g_spawn_check_wait_status(status, &cause))
        return g_steal_pointer(&out);
    g_autofree char *reason = g_utf8_make_valid(remarks && *remarks ? g_strstrip(remarks) : cause->message, -1);
    mien_fail(error, MIEN_ERROR_FAILED, _("Slurm's “%s” failed: %s\nCheck the farm, and what the job asks of it."),
              name, reason);
    return NULL;
}

/* Arrays are found by name, not by number: Slurm gives an old number to somebody else's job. */
static char *array_name(const MienJob *job, int step)
{
    const MienStep *own = job->steps->pdata[step];
    char *name = g_strdup_printf("mien-%.*s-%d-%s", LONGEST_NODE_NAME, own->node, step, job->token);
    return g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-", '_');
}

static char *worker_program(void)
{
    if (g_getenv("MIEN_WORKER"))
        return g_strdup(g_getenv("MIEN_WORKER"));
    g_autofree char *own = g_file_read_link("/proc/self/exe", NULL);
    return own ? g_canonicalize_filename("../mien-cli", own) : g_strdup("mien-cli");
}

static void add_needs(GStrvBuilder *words, const MienJobNeeds *needs)
{
    if (needs->partition)
        add_word(words, "--partition=%s", needs->partition);
    if (needs->cores > 0)
        add_word(words, "--cpus-per-task=%d", needs->cores);
    if (needs->megabytes > 0)
        add_word(words, "--mem=%dM", needs->megabytes);
    if (needs->minutes > 0)
        add_word(words, "--time=%d", needs->minutes);
}

static gboolean submit_step(const MienJob *job, int index, guint64 *numbers, GError **error)
{
    const MienStep *step = job->steps->pdata[index];
    g_autofree char *name = array_name(job, index), *program = worker_program();
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "sbatch", "--parsable", "--ntasks=1", NULL);
    add_word(words, "--job-name=%s", name);
    add_word(words, "--array=0-%d", mien_step_part_count(step) - 1);
    g_autoptr(GString) folder = g_string_new(job->folder);
    g_string_replace(folder, "%", "%%", 0); /* or Slurm would fill it in */
    add_word(words, "--output=%s/logs/%d.%%a.log", folder->str, index);
    add_needs(words, &job->needs);
    /* After any end, not only a good one: items that do not need what failed still run. */
    g_autoptr(GString) after = g_string_new("--dependency=afterany");
    for (guint i = 0; i < step->after->len; i++)
        g_string_append_printf(after, ":%" G_GUINT64_FORMAT, numbers[g_array_index(step->after, int, i)]);
    if (step->after->len > 0)
        g_strv_builder_add(words, after->str);
    g_strv_builder_add_many(words, SCRIPT_NAME, program, NULL);
    add_word(words, "%d", index);
    g_autofree char *answer = call(job, words, error);
    numbers[index] = answer ? g_ascii_strtoull(answer, NULL, 10) : 0;
    return answer != NULL;
}

gboolean mien_slurm_submit(const MienJob *job, GError **error)
{
    g_autofree char *path = mien_job_path(job, SCRIPT_NAME), *log = mien_job_path(job, "logs/log");
    g_autoptr(GBytes) contents = g_bytes_new_static(script, strlen(script));
    g_autofree guint64 *numbers = g_new0(guint64, job->steps->len);
    gboolean submitted = mien_file_write(path, contents, error) && mien_folder_make_for(log, error);
    for (guint i = 0; submitted && i < job->steps->len; i++)
        submitted = submit_step(job, (int)i, numbers, error);
    return submitted;
}

gboolean mien_slurm_cancel(const MienJob *job, GError **error)
{
    /* Last first, or the end of each would start the next. */
    for (int step = (int)job->steps->len - 1; step >= 0; step--) {
        g_autofree char *name = array_name(job, step);
        g_autoptr(GStrvBuilder) words = g_strv_builder_new();
        g_strv_builder_add(words, "scancel");
        add_word(words, "--name=%s", name);
        g_autofree char *answer = call(job, words, error);
        if (!answer)
            return FALSE;
    }
    return TRUE;
}

GHashTable *mien_slurm_queue(const MienJob *job, GError **error)
{
    g_autoptr(GString) names = g_string_new("--name=");
    for (guint i = 0; i < job->steps->len; i++) {
        g_autofree char *name = array_name(job, (int)i);
        g_string_append_printf(names, "%s%s", i > 0 ? "," : "", name);
    }
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "squeue", "--noheader", "--all", "--array", "--format=%j.%K %T", names->str, NULL);
    g_autofree char *answer = call(job, words, error);
    if (!answer)
        return NULL;
    GHashTable *queue = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) lines = g_strsplit(answer, "\n", -1);
    for (int i = 0; lines[i]; i++) {
        gboolean running = g_str_has_suffix(lines[i], " RUNNING") || g_str_has_suffix(lines[i], " COMPLETING");
        g_hash_table_insert(queue, g_strndup(lines[i], strcspn(lines[i], " ")), GINT_TO_POINTER(running));
    }
    return queue;
}

gboolean mien_slurm_find(GHashTable *queue, const MienJob *job, int step, int part, MienPartState *state)
{
    g_autofree char *array = array_name(job, step), *name = g_strdup_printf("%s.%d", array, part);
    *state = g_hash_table_lookup(queue, name) ? MIEN_PART_RUNNING : MIEN_PART_WAITING;
    return g_hash_table_contains(queue, name);
}
