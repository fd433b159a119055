#include "core/graph/run.h"

#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/base/unfinished.h"
#include "core/graph/evaluation-private.h"
#include "core/graph/parameter.h"

#include <errno.h>

struct MienRun {
    MienEvaluation *evaluation;
    const MienTask *task;
    const MienPlan *plan;
    const MienNodeType *type;
    const MienListedItem *listed;
    MienProgress *progress;
    GPtrArray *inputs, *neutral_outputs; /* of MienValue or NULL, by port */
    char *unfinished;                    /* the hidden folder that an export's files go to until all are written */

    GMutex lock; /* guards the rest */
    MienRecord *record;
    int outputs_given;
    GError *engine_error; /* a failure of the cache outranks whatever the node makes of it */
};

static int port_index(const MienPort *ports, const char *id)
{
    int index = mien_port_find(ports, id);
    g_assert(index >= 0);
    return index;
}

gboolean mien_run_boolean(MienRun *run, const char *parameter)
{
    return json_node_get_boolean(mien_plan_parameter(run->plan, parameter));
}

double mien_run_number(MienRun *run, const char *parameter)
{
    return json_node_get_double(mien_plan_parameter(run->plan, parameter));
}

int mien_run_integer(MienRun *run, const char *parameter)
{
    const char *choice = mien_json_string(mien_plan_parameter(run->plan, parameter));
    return choice ? mien_parameter_choice(mien_node_type_parameter(run->type, parameter), choice)
                  : (int)mien_run_number(run, parameter);
}

const char *mien_run_text(MienRun *run, const char *parameter)
{
    return json_node_get_string(mien_plan_parameter(run->plan, parameter));
}

JsonObject *mien_run_data(MienRun *run, const char *parameter)
{
    JsonObject *data = mien_json_object(mien_plan_parameter_for(run->plan, parameter, run->task->item));
    return data && json_object_get_size(data) > 0 ? data : NULL;
}

MienProgress *mien_run_progress(MienRun *run)
{
    return run->progress;
}

const char *mien_run_item(MienRun *run)
{
    return run->task->item;
}

gconstpointer mien_run_input(MienRun *run, const char *port)
{
    return run->inputs->pdata[port_index(run->type->inputs, port)];
}

gconstpointer mien_run_neutral_output(MienRun *run, const char *port)
{
    return run->neutral_outputs->pdata[port_index(run->type->outputs, port)];
}

static const MienFlow *input_flow(MienRun *run, const char *port)
{
    return run->plan->inputs[port_index(run->type->inputs, port)];
}

int mien_run_set_size(MienRun *run, const char *port)
{
    return input_flow(run, port) ? input_flow(run, port)->count : 0;
}

const char *mien_run_set_name(MienRun *run, const char *port, int index)
{
    /* A single value that stands for a set is its own neutral. */
    const char *name = input_flow(run, port)->slots[index].name;
    return name ? name : "neutral";
}

int mien_run_set_find(MienRun *run, const char *port, const char *name)
{
    for (int i = 0; i < mien_run_set_size(run, port); i++)
        if (strcmp(mien_run_set_name(run, port, i), name) == 0)
            return i;
    return -1;
}

gboolean mien_run_set_has_neutral(MienRun *run, const char *port)
{
    const MienFlow *flow = input_flow(run, port);
    return flow && (flow->has_neutral || !flow->is_set);
}

static gboolean fail_in_engine(MienRun *run, const GError *cause, GError **error)
{
    MIEN_LOCK(&run->lock);
    if (!run->engine_error)
        run->engine_error = g_error_copy(cause);
    return mien_fail_with(error, cause);
}

static gpointer load(MienRun *run, const MienFlow *flow, const MienSlot *slot, GError **error)
{
    g_autoptr(GError) cause = NULL;
    gpointer value = mien_slot_load(run->evaluation, slot, flow->type, &cause);
    if (!value)
        fail_in_engine(run, cause, error);
    return value;
}

gpointer mien_run_set_load(MienRun *run, const char *port, int index, GError **error)
{
    const MienFlow *flow = input_flow(run, port);
    return mien_progress_step(run->progress, 0, error) ? load(run, flow, &flow->slots[index], error) : NULL;
}

const char *mien_run_file(MienRun *run, const char *role)
{
    const MienListed *listed = mien_listed_item_find(run->listed, role);
    return listed ? listed->path : NULL;
}

gconstpointer mien_run_listed_value(MienRun *run, const char *role)
{
    const MienListed *listed = mien_listed_item_find(run->listed, role);
    return listed ? listed->value : NULL;
}

const char *mien_run_file_role(MienRun *run, int index)
{
    for (guint i = 0; run->listed && i < run->listed->entries->len; i++) {
        const MienListed *listed = &g_array_index(run->listed->entries, MienListed, i);
        if (listed->path && index-- == 0)
            return listed->role;
    }
    return NULL;
}

gboolean mien_run_output_item(MienRun *run, const char *port, int index, gpointer value)
{
    g_autoptr(MienValue) owned = value;
    if (!owned)
        return FALSE;
    const MienFlow *flow = run->plan->outputs[port_index(run->type->outputs, port)];
    g_assert(owned->type == flow->type && flow->slots[index].task == run->task);

    /* Work that was cut short, or read a file as it changed, must not be cached under this key. */
    g_autoptr(GError) cause = NULL;
    if (!mien_progress_step(run->progress, 0, &cause) || !mien_listed_item_unchanged(run->listed, &cause) ||
        !mien_store_put(run->evaluation->store, flow->slots[index].key, owned, &cause))
        return fail_in_engine(run, cause, NULL);
    MIEN_LOCK(&run->lock);
    run->outputs_given++;
    return TRUE;
}

gboolean mien_run_output(MienRun *run, const char *port, gpointer value)
{
    return mien_run_output_item(run, port, run->task->index, value);
}

/* The path without "." and empty parts, or NULL if it would leave its folder. */
static char *contained_path(const char *relative_path)
{
    g_auto(GStrv) parts = g_strsplit(relative_path, "/", -1);
    g_autoptr(GString) path = g_string_new(NULL);
    for (int i = 0; parts[i]; i++) {
        if (strcmp(parts[i], "..") == 0)
            return NULL;
        if (*parts[i] && strcmp(parts[i], ".") != 0)
            g_string_append_printf(path, "%s%s", path->len ? "/" : "", parts[i]);
    }
    return path->len && !g_path_is_absolute(relative_path) ? g_strdup(path->str) : NULL;
}

gboolean mien_run_export(MienRun *run, const char *relative_path, GBytes *contents, GError **error)
{
    g_autoptr(GBytes) owned = contents;
    if (!owned || !mien_progress_step(run->progress, 0, error))
        return FALSE;
    g_autofree char *contained = contained_path(relative_path);
    if (!contained)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("“%s” is not inside the output folder. Give a relative name, without “..”."), relative_path);
    g_autofree char *path = g_build_filename(run->unfinished, contained, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0777) != 0 || !mien_unfinished_write(path, owned, FALSE)) {
        int code = errno;
        g_autofree char *destination = g_build_filename(run->evaluation->output_folder, contained, NULL);
        return mien_file_fail_to_write(destination, code, error);
    }
    MienKey key = mien_key_of(g_bytes_get_data(owned, NULL), g_bytes_get_size(owned));
    MIEN_LOCK(&run->lock);
    mien_record_add_file(run->record, contained, key);
    return TRUE;
}

static void add_ancestors(const MienPlan *plan, GPtrArray *ancestors)
{
    for (guint i = 0; i < plan->sources->len; i++) {
        if (g_ptr_array_find(ancestors, plan->sources->pdata[i], NULL))
            continue;
        add_ancestors(plan->sources->pdata[i], ancestors);
        g_ptr_array_add(ancestors, plan->sources->pdata[i]);
    }
}

GPtrArray *mien_run_upstream_statuses(MienRun *run)
{
    g_autoptr(GPtrArray) ancestors = g_ptr_array_new();
    add_ancestors(run->plan, ancestors);
    GPtrArray *statuses = g_ptr_array_new_with_free_func((GDestroyNotify)mien_node_status_free);
    for (guint i = 0; i < ancestors->len; i++)
        g_ptr_array_add(statuses,
                        mien_evaluation_status(run->evaluation, ((MienPlan *)ancestors->pdata[i])->node->name));
    return statuses;
}

static gboolean load_single_values(MienRun *run)
{
    for (guint port = 0; port < run->inputs->len; port++) {
        const MienSlot *slot = mien_task_input(run->task, (int)port);
        if (slot && !(run->type->inputs[port].flags & MIEN_PORT_SET))
            run->inputs->pdata[port] = load(run, run->plan->inputs[port], slot, NULL);
    }
    gboolean follows_neutral = (run->type->flags & MIEN_NODE_NEUTRAL_FIRST) && run->task->index > 0;
    for (guint port = 0; follows_neutral && port < run->neutral_outputs->len; port++)
        run->neutral_outputs->pdata[port] = load(run, run->plan->outputs[port], run->plan->outputs[port]->slots, NULL);
    return !run->engine_error;
}

static int outputs_due(const MienRun *run)
{
    int count = 0;
    for (int port = 0; port < mien_port_count(run->type->outputs); port++)
        count += run->task->item ? 1 : run->plan->outputs[port]->count;
    return count;
}

static gboolean run_node(MienRun *run, GError **error)
{
    g_autoptr(GError) cause = NULL;
    gboolean succeeded = load_single_values(run) && run->type->run(run, &cause);
    if (run->engine_error || cause)
        return mien_fail_with(error, run->engine_error ? run->engine_error : cause);
    if (!succeeded || run->outputs_given != outputs_due(run))
        return mien_fail(error, MIEN_ERROR_FAILED,
                         _("It gave no result and no reason. This is a fault in Mien; please report it."));
    return mien_progress_step(run->progress, 1, error);
}

/* All its files appear, or none. */
static gboolean run_export(MienRun *run, GError **error)
{
    const char *folder = run->evaluation->output_folder;
    g_autofree char *unfinished = run->unfinished = mien_unfinished_path(folder);
    gboolean succeeded =
        run_node(run, error) && (run->record->file_count == 0 || mien_unfinished_publish(unfinished, folder, error));
    mien_unfinished_remove(unfinished);
    return succeeded;
}

static GPtrArray *new_values(const MienPort *ports)
{
    GPtrArray *values = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_ptr_array_set_size(values, mien_port_count(ports));
    return values;
}

MienRecord *mien_task_run(MienEvaluation *evaluation, const MienTask *task, MienProgress *progress, GError **error)
{
    const MienPlan *plan = task->plan;
    const MienNodeType *type = plan->node->type;
    g_autoptr(GPtrArray) inputs = new_values(type->inputs);
    g_autoptr(GPtrArray) neutral_outputs = new_values(type->outputs);
    g_autoptr(MienRecord) record = mien_record_new();
    MienRun run = {evaluation,
                   task,
                   plan,
                   type,
                   plan->listing ? plan->listing->items->pdata[task->index] : NULL,
                   progress,
                   inputs,
                   neutral_outputs,
                   .record = record};
    g_mutex_init(&run.lock);

    gint64 start = g_get_monotonic_time();
    gboolean succeeded = type->flags & MIEN_NODE_EXPORT ? run_export(&run, error) : run_node(&run, error);
    g_mutex_clear(&run.lock);
    g_clear_error(&run.engine_error);
    if (!succeeded)
        return NULL;
    record->seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    mien_record_set_notes(record, mien_progress_notes(progress));
    /* The record goes in last: a task counts as cached only once all its outputs are. */
    return mien_store_put(evaluation->store, task->key, record, error) ? g_steal_pointer(&record) : NULL;
}
