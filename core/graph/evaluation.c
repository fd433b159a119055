#include "core/base/parallel.h"
#include "core/base/suggest.h"
#include "core/base/unfinished.h"
#include "core/graph/evaluation-private.h"

MienEvaluation *mien_evaluation_new(const MienGraph *graph, MienStore *store, const char *output_folder)
{
    MienEvaluation *evaluation = g_atomic_rc_box_new0(MienEvaluation);
    evaluation->graph = mien_graph_copy(graph);
    evaluation->store = mien_store_ref(store);
    evaluation->output_folder = g_strdup(output_folder);
    evaluation->plans = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)mien_plan_free);
    evaluation->acyclic = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < graph->nodes->len; i++) {
        MienNode *node = evaluation->graph->nodes->pdata[i];
        g_hash_table_insert(evaluation->plans, node->name, mien_plan_new(node));
    }
    g_mutex_init(&evaluation->planning_lock);
    g_mutex_init(&evaluation->lock);
    g_cond_init(&evaluation->task_ended);
    return evaluation;
}

MienEvaluation *mien_evaluation_ref(MienEvaluation *evaluation)
{
    return g_atomic_rc_box_acquire(evaluation);
}

static void clear_evaluation(gpointer data)
{
    MienEvaluation *evaluation = data;
    g_hash_table_unref(evaluation->plans);
    g_hash_table_unref(evaluation->acyclic);
    mien_graph_free(evaluation->graph);
    mien_store_unref(evaluation->store);
    g_free(evaluation->output_folder);
    g_mutex_clear(&evaluation->planning_lock);
    g_mutex_clear(&evaluation->lock);
    g_cond_clear(&evaluation->task_ended);
}

void mien_evaluation_unref(MienEvaluation *evaluation)
{
    g_atomic_rc_box_release_full(evaluation, clear_evaluation);
}

const MienGraph *mien_evaluation_graph(MienEvaluation *evaluation)
{
    return evaluation->graph;
}

guint mien_evaluation_revision(MienEvaluation *evaluation)
{
    return evaluation->revision;
}

static gboolean is_any_node(const MienGraph *graph, const MienNode *node)
{
    return TRUE;
}

static gboolean is_export(const MienGraph *graph, const MienNode *node)
{
    return node->type && (node->type->flags & MIEN_NODE_EXPORT);
}

static gboolean feeds_nothing(const MienGraph *graph, const MienNode *node)
{
    for (guint i = 0; i < graph->wires->len; i++)
        if (strcmp(((MienWire *)graph->wires->pdata[i])->from.node, node->name) == 0)
            return FALSE;
    return TRUE;
}

/* The plan of the node called `name`, or for NULL those of the nodes that are `wanted`. */
static GPtrArray *select_plans(MienEvaluation *evaluation, const char *name,
                               gboolean (*wanted)(const MienGraph *, const MienNode *), GError **error)
{
    const MienGraph *graph = evaluation->graph;
    if (name && !mien_graph_require_node(graph, name, error))
        return NULL;
    GPtrArray *plans = g_ptr_array_new();
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (name ? strcmp(name, node->name) == 0 : wanted(graph, node))
            g_ptr_array_add(plans, g_hash_table_lookup(evaluation->plans, node->name));
    }
    return plans;
}

static gboolean make_plans(MienEvaluation *evaluation, const GPtrArray *plans, GCancellable *cancellable,
                           GError **error)
{
    MIEN_LOCK(&evaluation->planning_lock);
    const GError *fault = NULL;
    for (guint i = 0; i < plans->len; i++) {
        MienPlan *plan = plans->pdata[i];
        if (!mien_plan_make(evaluation, plan, cancellable))
            return mien_fail_cancelled(error);
        fault = fault ? fault : plan->error;
    }
    return !fault || mien_fail_with(error, fault);
}

gboolean mien_evaluation_plan(MienEvaluation *evaluation, const char *node, GCancellable *cancellable, GError **error)
{
    g_autoptr(GPtrArray) plans = select_plans(evaluation, node, is_any_node, error);
    return plans && make_plans(evaluation, plans, cancellable, error);
}

void mien_task_check_export(MienEvaluation *evaluation, MienTask *task, GCancellable *cancellable)
{
    g_autoptr(MienRecord) record = mien_store_get(evaluation->store, task->key, &mien_record_type);
    gboolean done = record && mien_record_files_intact(record, evaluation->output_folder, cancellable);

    MIEN_LOCK(&evaluation->lock);
    if (task->state == MIEN_STATE_RUNNING)
        return;
    g_clear_error(&task->error);
    mien_value_unref(task->record);
    task->record = done ? g_steal_pointer(&record) : NULL;
    task->state = done ? MIEN_STATE_READY : MIEN_STATE_STALE;
    task->computed = FALSE;
    evaluation->revision++;
}

/* The tasks behind a plan's outputs, which for a bypassed node are upstream. */
static void add_targets(const MienPlan *plan, GPtrArray *targets)
{
    g_ptr_array_extend(targets, plan->tasks, NULL, NULL);
    for (int port = 0; plan->tasks->len == 0 && port < mien_port_count(plan->node->type->outputs); port++)
        for (int i = 0; plan->outputs[port] && i < plan->outputs[port]->count; i++)
            g_ptr_array_add(targets, plan->outputs[port]->slots[i].task);
}

static int compare_items(gconstpointer a, gconstpointer b)
{
    return (*(MienTask *const *)a)->index - (*(MienTask *const *)b)->index;
}

typedef struct {
    MienEvaluation *evaluation;
    GPtrArray *targets;
    GCancellable *cancellable;
} ExportCheck;

static void check_target(int index, int end, gpointer data)
{
    ExportCheck *check = data;
    MienTask *task = check->targets->pdata[index];
    if (is_export(check->evaluation->graph, task->plan->node))
        mien_task_check_export(check->evaluation, task, check->cancellable);
}

GPtrArray *mien_evaluation_targets(MienEvaluation *evaluation, const char *node, GCancellable *cancellable,
                                   GError **error)
{
    g_autoptr(GPtrArray) plans = select_plans(evaluation, node, is_export, error);
    if (plans && plans->len == 0) {
        g_ptr_array_unref(plans);
        plans = select_plans(evaluation, NULL, feeds_nothing, error);
    }
    if (!plans || !make_plans(evaluation, plans, cancellable, error))
        return NULL;

    g_autoptr(GPtrArray) targets = g_ptr_array_new();
    for (guint i = 0; i < plans->len; i++) {
        const MienPlan *plan = plans->pdata[i];
        g_return_val_if_fail(evaluation->output_folder || !is_export(evaluation->graph, plan->node), NULL);
        add_targets(plan, targets);
    }
    /* Item by item across the exports, so that each scan is loaded once for all of them. */
    g_ptr_array_sort(targets, compare_items);
    mien_parallel_for((int)targets->len, 1, check_target, &(ExportCheck){evaluation, targets, cancellable});
    return g_steal_pointer(&targets);
}

gboolean mien_evaluation_run(MienEvaluation *evaluation, const char *node, GCancellable *cancellable, GError **error)
{
    g_autoptr(GPtrArray) targets = mien_evaluation_targets(evaluation, node, cancellable, error);
    if (targets && evaluation->output_folder)
        mien_unfinished_sweep(evaluation->output_folder);
    return targets && mien_schedule(evaluation, targets, cancellable, error) &&
           mien_store_trim(evaluation->store, error);
}

static gboolean fail_with_unknown_item(const MienPlan *plan, const MienFlow *flow, const char *item, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; i < flow->count; i++)
        g_ptr_array_add(names, (gpointer)flow->slots[i].name);
    g_autofree char *suggestion = mien_suggest(item, names);
    return mien_fail(error, MIEN_ERROR_USAGE, _("“%s” has no item “%s”. %s"), plan->node->name, item, suggestion);
}

/* Sets both to NULL for an output that rests. A single value answers to any item's name. */
static gboolean find_slot(const MienPlan *plan, const char *port, const char *item, const MienFlow **flow,
                          const MienSlot **slot, GError **error)
{
    const MienPort *ports = plan->node->type->outputs;
    int port_index = port ? mien_port_find(ports, port) : MIN(mien_port_count(ports), 1) - 1;
    if (port_index < 0)
        return mien_fail(error, MIEN_ERROR_USAGE, _("“%s” has no such output. Choose a node that gives a value."),
                         plan->node->name);
    *flow = plan->outputs[port_index];
    int index = *flow && (*flow)->is_set && item ? mien_flow_find(*flow, item) : 0;
    *slot = *flow && index >= 0 ? &(*flow)->slots[index] : NULL;
    return index >= 0 || fail_with_unknown_item(plan, *flow, item, error);
}

gpointer mien_evaluation_fetch(MienEvaluation *evaluation, const char *node, const char *port, const char *item,
                               GCancellable *cancellable, GError **error)
{
    const MienFlow *flow = NULL;
    const MienSlot *slot = NULL;
    if (!mien_evaluation_plan(evaluation, node, cancellable, error) ||
        !find_slot(g_hash_table_lookup(evaluation->plans, node), port, item, &flow, &slot, error) || !slot)
        return NULL;
    g_autoptr(GPtrArray) targets = g_ptr_array_new();
    g_ptr_array_add(targets, slot->task);
    gpointer value = NULL;
    while (!value && mien_schedule(evaluation, targets, cancellable, error))
        value = mien_slot_load(evaluation, slot, flow->type, NULL);
    /* The value is good whether or not the cache can be trimmed; the next write will say what is wrong. */
    if (value && mien_store_cache_size(evaluation->store) > mien_store_cache_limit(evaluation->store))
        mien_store_trim(evaluation->store, NULL);
    return value;
}

gboolean mien_evaluation_key(MienEvaluation *evaluation, const char *node, const char *port, const char *item,
                             MienKey *key)
{
    const MienPlan *plan = g_hash_table_lookup(evaluation->plans, node);
    const MienFlow *flow = NULL;
    const MienSlot *slot = NULL;
    MIEN_LOCK(&evaluation->lock);
    if (!plan || !plan->planned || plan->error || !find_slot(plan, port, item, &flow, &slot, NULL) || !slot)
        return FALSE;
    *key = slot->key;
    return TRUE;
}

GStrv mien_evaluation_files(MienEvaluation *evaluation)
{
    g_autoptr(GPtrArray) plans = select_plans(evaluation, NULL, is_any_node, NULL);
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    MIEN_LOCK(&evaluation->lock);
    for (guint p = 0; p < plans->len; p++) {
        const MienPlan *plan = plans->pdata[p];
        for (guint i = 0; plan->planned && plan->listing && i < plan->listing->items->len; i++) {
            const GArray *entries = ((MienListedItem *)plan->listing->items->pdata[i])->entries;
            for (guint e = 0; e < entries->len; e++)
                if (g_array_index(entries, MienListed, e).path)
                    g_strv_builder_add(paths, g_array_index(entries, MienListed, e).path);
        }
    }
    return g_strv_builder_end(paths);
}
