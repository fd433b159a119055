#include "core/graph/steps.h"

#include "core/graph/evaluation-private.h"

typedef struct {
    MienEvaluation *evaluation;
    GHashTable *wanted;  /* the stale tasks that the targets need */
    GHashTable *step_of; /* task → the number of its step, plus 1 */
    GHashTable *visited; /* plans */
    GPtrArray *order;    /* the same plans, each after its sources */
    GPtrArray *steps;
} Cutting;

static void clear_item(gpointer item)
{
    g_free(((MienStepItem *)item)->name);
}

MienStep *mien_step_new(const char *node)
{
    MienStep *step = g_new(MienStep, 1);
    *step = (MienStep){g_strdup(node), g_array_new(FALSE, FALSE, sizeof(MienStepItem)),
                       g_array_new(FALSE, FALSE, sizeof(int))};
    g_array_set_clear_func(step->items, clear_item);
    return step;
}

void mien_step_free(MienStep *step)
{
    g_free(step->node);
    g_array_unref(step->items);
    g_array_unref(step->after);
    g_free(step);
}

static void want(Cutting *cutting, MienTask *task)
{
    if (task->state != MIEN_STATE_READY && g_hash_table_add(cutting->wanted, task))
        for (guint i = 0; i < task->needs->len; i++)
            want(cutting, task->needs->pdata[i]);
}

static void put_in_order(Cutting *cutting, MienPlan *plan)
{
    if (!g_hash_table_add(cutting->visited, plan))
        return;
    for (guint i = 0; i < plan->sources->len; i++)
        put_in_order(cutting, plan->sources->pdata[i]);
    g_ptr_array_add(cutting->order, plan);
}

static int step_of(const Cutting *cutting, const MienTask *task)
{
    return GPOINTER_TO_INT(g_hash_table_lookup(cutting->step_of, task)) - 1;
}

static void follow(MienStep *step, int earlier)
{
    for (guint i = 0; i < step->after->len; i++)
        if (g_array_index(step->after, int, i) == earlier)
            return;
    g_array_append_val(step->after, earlier);
}

static void add_steps(Cutting *cutting, const MienPlan *plan)
{
    MienStep *step = NULL;
    for (guint t = 0; t < plan->tasks->len; t++) {
        MienTask *task = plan->tasks->pdata[t];
        if (!g_hash_table_contains(cutting->wanted, task))
            continue;
        if (!step) {
            step = mien_step_new(plan->node->name);
            g_ptr_array_add(cutting->steps, step);
        }
        MienStepItem item = {g_strdup(task->item), task->key};
        g_array_append_val(step->items, item);
        g_hash_table_insert(cutting->step_of, task, GINT_TO_POINTER(cutting->steps->len));
        for (guint i = 0; i < task->needs->len; i++)
            if (step_of(cutting, task->needs->pdata[i]) >= 0)
                follow(step, step_of(cutting, task->needs->pdata[i]));
        /* The other items wait for the neutral. */
        if (t == 0 && (plan->node->type->flags & MIEN_NODE_NEUTRAL_FIRST))
            step = NULL;
    }
}

static gboolean copy_outputs(MienStore *from, MienStore *to, const MienTask *task, GError **error)
{
    for (int port = 0; port < mien_port_count(task->plan->node->type->outputs); port++) {
        const MienFlow *flow = task->plan->outputs[port];
        for (int i = task->index; i < (task->item ? task->index + 1 : flow->count); i++)
            if (!mien_store_copy_value(from, to, flow->slots[i].key, error))
                return FALSE;
    }
    return TRUE;
}

/* Records go too, all of them: a report tells of every node upstream. */
static gboolean supply(const Cutting *cutting, MienStore *workers, GCancellable *cancellable, GError **error)
{
    MienStore *store = cutting->evaluation->store;
    g_autoptr(GHashTable) supplied = g_hash_table_new(NULL, NULL);
    for (guint p = 0; p < cutting->order->len; p++) {
        const MienPlan *plan = cutting->order->pdata[p];
        for (guint t = 0; t < plan->tasks->len; t++) {
            const MienTask *task = plan->tasks->pdata[t];
            if (g_cancellable_is_cancelled(cancellable))
                return mien_fail_cancelled(error);
            if (task->state == MIEN_STATE_READY && !mien_store_copy_value(store, workers, task->key, error))
                return FALSE;
            for (guint i = 0; g_hash_table_contains(cutting->wanted, task) && i < task->needs->len; i++) {
                MienTask *need = task->needs->pdata[i];
                if (need->state == MIEN_STATE_READY && g_hash_table_add(supplied, need) &&
                    !copy_outputs(store, workers, need, error))
                    return FALSE;
            }
        }
    }
    return TRUE;
}

GPtrArray *mien_evaluation_steps(MienEvaluation *evaluation, const char *node, MienStore *workers,
                                 GCancellable *cancellable, GError **error)
{
    g_autoptr(GPtrArray) targets = mien_evaluation_targets(evaluation, node, cancellable, error);
    if (!targets)
        return NULL;
    g_autoptr(GHashTable) wanted = g_hash_table_new(NULL, NULL), steps_of = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) visited = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) order = g_ptr_array_new();
    g_autoptr(GPtrArray) steps = g_ptr_array_new_with_free_func((GDestroyNotify)mien_step_free);
    Cutting cutting = {evaluation, wanted, steps_of, visited, order, steps};
    for (guint i = 0; i < targets->len; i++) {
        MienTask *target = targets->pdata[i];
        want(&cutting, target);
        if (target->state != MIEN_STATE_READY)
            put_in_order(&cutting, target->plan);
    }
    for (guint i = 0; i < order->len; i++)
        add_steps(&cutting, order->pdata[i]);
    return supply(&cutting, workers, cancellable, error) ? g_steal_pointer(&steps) : NULL;
}

static MienTask *find_task(const MienPlan *plan, const MienStepItem *item)
{
    for (guint i = 0; i < plan->tasks->len; i++) {
        MienTask *task = plan->tasks->pdata[i];
        /* An export's key holds the language, which may be another here. Its inputs' keys guard it. */
        if (g_strcmp0(task->item, item->name) == 0 &&
            ((plan->node->type->flags & MIEN_NODE_EXPORT) || mien_key_equal(&task->key, &item->key)))
            return task;
    }
    return NULL;
}

gboolean mien_evaluation_run_step_item(MienEvaluation *evaluation, const char *node, const MienStepItem *item,
                                       GCancellable *cancellable, GError **error)
{
    if (!mien_evaluation_plan(evaluation, node, cancellable, error))
        return FALSE;
    const MienPlan *plan = g_hash_table_lookup(evaluation->plans, node);
    MienTask *task = find_task(plan, item);
    if (!task) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("An input has changed since the job was submitted, or the worker runs another version of Mien. "
                    "Submit the job again."));
        mien_plan_locate_error(plan, item->name, error);
        return FALSE;
    }
    for (guint i = 0; i < task->needs->len; i++) {
        const MienTask *need = task->needs->pdata[i];
        if (need->state != MIEN_STATE_READY) {
            mien_fail(error, MIEN_ERROR_STALE, _("It needs a result of “%s” that is not there. Run that step first."),
                      need->plan->node->name);
            mien_plan_locate_error(plan, item->name, error);
            return FALSE;
        }
    }
    if (plan->node->type->flags & MIEN_NODE_EXPORT)
        mien_task_check_export(evaluation, task, cancellable);
    g_autoptr(GPtrArray) targets = g_ptr_array_new();
    g_ptr_array_add(targets, task);
    return mien_schedule(evaluation, targets, cancellable, error);
}
