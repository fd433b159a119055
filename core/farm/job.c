#include "core/farm/job.h"

#include "core/base/file.h"
#include "core/base/json.h"

#include <glib/gstdio.h>

#define JOB_FILE "job.json"
#define JOB_FORMAT "mienjob"
#define JOB_VERSION 1

/* Well under Slurm's default limit of 1,001 to an array, and few enough that thousands of frames share workers. */
#define MOST_PARTS 200

const char *const mien_part_state_names[] = {"waiting", "running", "done", "failed", "blocked", "cancelled"};

MienJob *mien_job_new(const char *folder, const char *node, const char *output_folder, const MienJobNeeds *needs,
                      gboolean on_slurm)
{
    MienJob *job = g_new(MienJob, 1);
    *job = (MienJob){g_canonicalize_filename(folder, NULL),
                     g_strdup_printf("%08x", g_random_int()),
                     on_slurm,
                     g_strdup(node),
                     g_canonicalize_filename(output_folder, NULL),
                     *needs,
                     g_ptr_array_new_with_free_func((GDestroyNotify)mien_step_free)};
    job->needs.partition = needs->partition && *needs->partition ? g_strdup(needs->partition) : NULL;
    return job;
}

void mien_job_free(MienJob *job)
{
    g_free(job->folder);
    g_free(job->token);
    g_free(job->node);
    g_free(job->output_folder);
    g_free(job->needs.partition);
    g_ptr_array_unref(job->steps);
    g_free(job);
}

char *mien_job_path(const MienJob *job, const char *name)
{
    return g_build_filename(job->folder, name, NULL);
}

MienStore *mien_job_results(const MienJob *job, GError **error)
{
    g_autofree char *path = mien_job_path(job, "results");
    return mien_store_open_folder(path, error);
}

int mien_step_part_count(const MienStep *step)
{
    return (int)MIN(step->items->len, MOST_PARTS);
}

int mien_step_first_item(const MienStep *step, int part)
{
    return (int)((gint64)part * step->items->len / mien_step_part_count(step));
}

static JsonObject *describe_step(const MienStep *step)
{
    JsonObject *object = json_object_new();
    JsonArray *after = json_array_new(), *items = json_array_new();
    for (guint i = 0; i < step->after->len; i++)
        json_array_add_int_element(after, g_array_index(step->after, int, i));
    for (guint i = 0; i < step->items->len; i++) {
        const MienStepItem *item = &g_array_index(step->items, MienStepItem, i);
        g_autofree char *key = mien_key_format(item->key);
        JsonObject *entry = json_object_new();
        json_object_set_string_member(entry, "name", item->name);
        json_object_set_string_member(entry, "key", key);
        json_array_add_object_element(items, entry);
    }
    json_object_set_string_member(object, "node", step->node);
    json_object_set_int_member(object, "parts", mien_step_part_count(step));
    json_object_set_array_member(object, "after", after);
    json_object_set_array_member(object, "items", items);
    return object;
}

static gboolean write_text(const MienJob *job, const char *name, char *text, GError **error)
{
    g_autoptr(GBytes) contents = g_bytes_new_take(text, strlen(text));
    g_autofree char *path = mien_job_path(job, name);
    return mien_file_write(path, contents, error);
}

gboolean mien_job_write(const MienJob *job, GError **error)
{
    g_autoptr(JsonObject) object = json_object_new();
    json_object_set_string_member(object, "format", JOB_FORMAT);
    json_object_set_int_member(object, "version", JOB_VERSION);
    json_object_set_string_member(object, "token", job->token);
    json_object_set_string_member(object, "manager", job->on_slurm ? "slurm" : "other");
    json_object_set_string_member(object, "node", job->node);
    json_object_set_string_member(object, "out", job->output_folder);
    json_object_set_string_member(object, "partition", job->needs.partition);
    json_object_set_int_member(object, "cores", job->needs.cores);
    json_object_set_int_member(object, "megabytes", job->needs.megabytes);
    json_object_set_int_member(object, "minutes", job->needs.minutes);
    JsonArray *steps = json_array_new();
    for (guint i = 0; i < job->steps->len; i++)
        json_array_add_object_element(steps, describe_step(job->steps->pdata[i]));
    json_object_set_array_member(object, "steps", steps);
    g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
    return write_text(job, JOB_FILE, mien_json_format(root), error);
}

static JsonNode *member(JsonObject *object, const char *name)
{
    return object ? json_object_get_member(object, name) : NULL;
}

/* −1 for anything but a count. */
static int count_of(JsonNode *node)
{
    double number = mien_json_is_number(node) ? json_node_get_double(node) : -1;
    return number >= 0 && number <= G_MAXINT ? (int)number : -1;
}

static gboolean read_step(MienJob *job, JsonObject *object)
{
    const char *node = mien_json_string(member(object, "node"));
    JsonArray *after = mien_json_array(member(object, "after")), *items = mien_json_array(member(object, "items"));
    if (!node || !after || !items)
        return FALSE;
    MienStep *step = mien_step_new(node);
    g_ptr_array_add(job->steps, step);
    for (guint i = 0; i < json_array_get_length(after); i++) {
        int earlier = count_of(json_array_get_element(after, i));
        if (earlier < 0 || earlier >= (int)job->steps->len - 1)
            return FALSE;
        g_array_append_val(step->after, earlier);
    }
    for (guint i = 0; i < json_array_get_length(items); i++) {
        JsonObject *entry = mien_json_object(json_array_get_element(items, i));
        MienStepItem item;
        if (!mien_key_parse(mien_json_string(member(entry, "key")), &item.key))
            return FALSE;
        item.name = g_strdup(mien_json_string(member(entry, "name")));
        g_array_append_val(step->items, item);
    }
    return step->items->len > 0;
}

static MienJob *parse_job(const char *folder, JsonObject *object)
{
    const char *token = mien_json_string(member(object, "token")), *out = mien_json_string(member(object, "out"));
    JsonArray *steps = mien_json_array(member(object, "steps"));
    if (g_strcmp0(mien_json_string(member(object, "format")), JOB_FORMAT) != 0 ||
        count_of(member(object, "version")) != JOB_VERSION || !token || !out || !steps)
        return NULL;
    MienJobNeeds needs = {(char *)mien_json_string(member(object, "partition")), count_of(member(object, "cores")),
                          count_of(member(object, "megabytes")), count_of(member(object, "minutes"))};
    g_autoptr(MienJob) job = mien_job_new(folder, mien_json_string(member(object, "node")), out, &needs,
                                          g_strcmp0(mien_json_string(member(object, "manager")), "slurm") == 0);
    g_free(job->token);
    job->token = g_strdup(token);
    for (guint i = 0; i < json_array_get_length(steps); i++)
        if (!read_step(job, mien_json_object(json_array_get_element(steps, i))))
            return NULL;
    return g_steal_pointer(&job);
}

gboolean mien_job_exists(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, JOB_FILE, NULL);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

MienJob *mien_job_read(const char *folder, GError **error)
{
    if (!mien_job_exists(folder)) {
        mien_fail(error, MIEN_ERROR_INPUT, _("There is no farm job in %s. Submit one with “mien-cli submit”."), folder);
        return NULL;
    }
    g_autofree char *path = g_build_filename(folder, JOB_FILE, NULL);
    g_autoptr(GBytes) text = mien_file_read(path, error);
    g_autoptr(JsonNode) root = text ? mien_json_parse(g_bytes_get_data(text, NULL), path, error) : NULL;
    MienJob *job = root ? parse_job(folder, mien_json_object(root)) : NULL;
    if (root && !job)
        mien_fail(error, MIEN_ERROR_INPUT, _("%s is damaged, or from a newer Mien. Remove it and submit again."), path);
    return job;
}

static char *state_name(int step, int part)
{
    return g_strdup_printf("states/%d.%d", step, part);
}

gboolean mien_job_write_state(const MienJob *job, int step, int part, MienPartState state, const char *message,
                              GError **error)
{
    g_autofree char *name = state_name(step, part);
    return write_text(job, name, g_strconcat(mien_part_state_names[state], "\n", message, NULL), error);
}

MienPartState mien_job_read_state(const MienJob *job, int step, int part, char **message)
{
    g_autofree char *name = state_name(step, part), *path = mien_job_path(job, name);
    g_autoptr(GBytes) contents = mien_file_read(path, NULL);
    g_auto(GStrv) lines = g_strsplit(contents ? g_bytes_get_data(contents, NULL) : "", "\n", 2);
    int state = lines[0] ? mien_names_find((char *const *)mien_part_state_names, MIEN_PART_STATE_COUNT, lines[0]) : -1;
    *message = state >= 0 && lines[1] && *lines[1] ? g_utf8_make_valid(lines[1], -1) : NULL;
    return state >= 0 ? state : MIEN_PART_WAITING;
}

void mien_job_forget_states(const MienJob *job)
{
    static const char *const folders[] = {"states", "logs"};
    for (gsize f = 0; f < G_N_ELEMENTS(folders); f++) {
        g_autofree char *folder = mien_job_path(job, folders[f]);
        g_auto(GStrv) names = mien_folder_list(folder, NULL);
        for (int i = 0; names && names[i]; i++) {
            g_autofree char *path = g_build_filename(folder, names[i], NULL);
            if (g_regex_match_simple("^[0-9]+\\.[0-9]+(\\.log)?$", names[i], 0, 0))
                g_unlink(path);
        }
    }
    g_autofree char *cancelled = mien_job_path(job, MIEN_JOB_CANCELLED);
    g_unlink(cancelled);
}

gboolean mien_job_is_cancelled(const MienJob *job)
{
    g_autofree char *path = mien_job_path(job, MIEN_JOB_CANCELLED);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}
