#include "core/graph/status.h"

#include "core/base/parallel.h"
#include "core/graph/evaluation-private.h"

#include <math.h>

void mien_node_status_free(MienNodeStatus *status)
{
    for (int i = 0; i < status->item_count; i++) {
        g_free(status->items[i].name);
        g_free(status->items[i].error);
    }
    g_free(status->items);
    g_ptr_array_unref(status->notes);
    g_free(status->node);
    g_free(status->label);
    g_free(status->type_id);
    g_free(status->error);
    g_free(status);
}

double mien_node_status_figure(const MienNodeStatus *status, const char *item, const char *figure)
{
    for (guint i = 0; i < status->notes->len; i++) {
        const MienNote *note = status->notes->pdata[i];
        if (g_strcmp0(note->figure, figure) == 0 && g_strcmp0(note->item, item) == 0)
            return note->value;
    }
    return NAN;
}

/* A node shows the most pressing state of its items. */
static int urgency(MienState state)
{
    static const int urgencies[] = {
        [MIEN_STATE_READY] = 1,  [MIEN_STATE_STALE] = 2,   [MIEN_STATE_BLOCKED] = 3,
        [MIEN_STATE_FAILED] = 4, [MIEN_STATE_RUNNING] = 5,
    };
    return urgencies[state];
}

/* `share` is how much of the task went into this item. */
static void add_item(MienNodeStatus *status, const char *name, const MienTask *task, double share)
{
    MienItemStatus *item = &status->items[status->item_count++];
    *item = (MienItemStatus){g_strdup(name), task->state, task->record ? task->record->seconds * share : 0,
                             task->error ? g_strdup(task->error->message) : NULL};
    status->fraction += task->record ? 1 : mien_progress_fraction(task->progress);
    if (urgency(task->state) > urgency(status->state))
        status->state = task->state;
    if (!status->error)
        status->error = g_strdup(item->error);
}

static void add_work(MienNodeStatus *status, const MienTask *task)
{
    if (!task->record)
        return;
    *(task->computed ? &status->computed : &status->cached) += task->plan->spanned ? task->plan->spanned->count : 1;
    status->seconds += task->record->seconds;
    status->seconds_spent += task->computed ? task->record->seconds : 0;
    for (int i = 0; i < task->record->note_count; i++) {
        MienNote note = task->record->notes[i];
        note.item = note.item ? note.item : (char *)task->item;
        g_ptr_array_add(status->notes, mien_note_copy(&note));
    }
}

/* The items are those of the set that the node spans or hands on, or else its tasks. */
static void add_items(MienNodeStatus *status, const MienPlan *plan)
{
    const MienFlow *flow = plan->spanned;
    for (int port = 0; plan->tasks->len == 0 && !flow; port++)
        flow = plan->outputs[port];
    int count = flow ? flow->count : (int)plan->tasks->len;
    status->items = g_new(MienItemStatus, count);
    for (int i = 0; i < count; i++) {
        if (plan->spanned) {
            add_item(status, flow->slots[i].name, plan->tasks->pdata[0], 1.0 / count);
        } else if (flow) {
            add_item(status, flow->slots[i].name, flow->slots[i].task, 0);
        } else {
            const MienTask *task = plan->tasks->pdata[i];
            add_item(status, task->item, task, 1);
        }
    }
    status->fraction /= count;
    for (guint i = 0; i < plan->tasks->len; i++)
        add_work(status, plan->tasks->pdata[i]);
}

MienNodeStatus *mien_evaluation_status(MienEvaluation *evaluation, const char *node)
{
    const MienPlan *plan = g_hash_table_lookup(evaluation->plans, node);
    if (!plan)
        return NULL;
    MienNodeStatus *status = g_new(MienNodeStatus, 1);
    *status =
        (MienNodeStatus){g_strdup(node), g_strdup(mien_node_label(plan->node)), g_strdup(plan->node->type_id),
                         MIEN_STATE_UNPLANNED, .notes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_note_free)};
    MIEN_LOCK(&evaluation->lock);
    if (!plan->planned)
        return status;
    for (guint i = 0; i < plan->warnings->len; i++)
        g_ptr_array_add(status->notes, mien_note_copy(&(MienNote){.warning = plan->warnings->pdata[i]}));
    if (plan->error) {
        status->state = plan->blocked ? MIEN_STATE_BLOCKED : MIEN_STATE_FAILED;
        status->error = g_strdup(plan->error->message);
    } else if (plan->resting) {
        status->state = MIEN_STATE_RESTING;
    } else {
        add_items(status, plan);
    }
    return status;
}
