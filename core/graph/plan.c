/* Planning: a node becomes one task, or a task an item, each with a key. Nothing is computed. */
#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/data/archive.h"
#include "core/graph/evaluation-private.h"
#include "core/graph/graph-private.h"
#include "core/graph/parameter.h"
#include "core/graph/registry.h"

static void free_task(gpointer data)
{
    MienTask *task = data;
    g_ptr_array_unref(task->needs);
    mien_value_unref(task->record);
    g_clear_error(&task->error);
    g_free(task);
}

MienPlan *mien_plan_new(const MienNode *node)
{
    MienPlan *plan = g_new0(MienPlan, 1);
    plan->node = node;
    plan->warnings = g_ptr_array_new_with_free_func(g_free);
    plan->parameters = g_ptr_array_new_with_free_func((GDestroyNotify)json_node_unref);
    plan->sources = g_ptr_array_new();
    plan->inputs = g_new0(const MienFlow *, node->type ? mien_port_count(node->type->inputs) : 0);
    plan->outputs = g_new0(MienFlow *, node->type ? mien_port_count(node->type->outputs) : 0);
    plan->tasks = g_ptr_array_new_with_free_func(free_task);
    return plan;
}

void mien_plan_free(MienPlan *plan)
{
    for (int i = 0; plan->node->type && i < mien_port_count(plan->node->type->outputs); i++)
        g_free(plan->outputs[i]);
    g_free(plan->outputs);
    g_free(plan->inputs);
    g_ptr_array_unref(plan->tasks);
    g_ptr_array_unref(plan->sources);
    g_ptr_array_unref(plan->parameters);
    g_ptr_array_unref(plan->warnings);
    g_clear_pointer(&plan->listing, mien_listing_free);
    g_clear_error(&plan->error);
    g_free(plan);
}

void mien_plan_locate_error(const MienPlan *plan, const char *item, GError **error)
{
    if (item)
        g_prefix_error(error, "%s [%s]: ", plan->node->name, item);
    else
        g_prefix_error(error, "%s: ", plan->node->name);
}

JsonNode *mien_plan_parameter(const MienPlan *plan, const char *id)
{
    const MienParameter *parameter = mien_node_type_parameter(plan->node->type, id);
    g_assert(parameter);
    return plan->parameters->pdata[parameter - plan->node->type->parameters];
}

JsonNode *mien_plan_parameter_for(const MienPlan *plan, const char *id, const char *item)
{
    JsonNode *value = mien_plan_parameter(plan, id);
    if (item && (mien_node_type_parameter(plan->node->type, id)->flags & MIEN_PARAMETER_PER_ITEM))
        return json_object_get_member(json_node_get_object(value), item);
    return value;
}

int mien_flow_find(const MienFlow *flow, const char *name)
{
    for (int i = 0; i < flow->count; i++)
        if (g_strcmp0(flow->slots[i].name, name) == 0)
            return i;
    return -1;
}

/* Whether what arrives at that input makes the node run once an item. */
static gboolean is_mapped(const MienPlan *plan, int port)
{
    return plan->inputs[port] && plan->inputs[port]->is_set &&
           !(plan->node->type->inputs[port].flags & (MIEN_PORT_SET | MIEN_PORT_NEUTRAL));
}

const MienSlot *mien_task_input(const MienTask *task, int port)
{
    const MienFlow *flow = task->plan->inputs[port];
    int index = is_mapped(task->plan, port) ? task->index : 0;
    /* Sets mostly agree in their order, which spares thousands of frames a search each. */
    if (is_mapped(task->plan, port) && (index >= flow->count || g_strcmp0(flow->slots[index].name, task->item) != 0))
        index = mien_flow_find(flow, task->item);
    return flow && index >= 0 ? &flow->slots[index] : NULL;
}

static gboolean check_path_given(MienEvaluation *evaluation, MienPlan *plan, const MienParameter *parameter)
{
    const MienExposedInput *input = mien_graph_input_for(evaluation->graph, plan->node->name, parameter->id);
    if (input && input->optional) {
        plan->resting = TRUE;
        return TRUE;
    }
    g_autofree char *name = input ? g_strdup(input->name) : g_strconcat(plan->node->name, ".", parameter->id, NULL);
    return mien_fail(&plan->error, MIEN_ERROR_USAGE,
                     _("No file is chosen. Choose one in the inspector, or run with --set %s=PATH."), name);
}

static gboolean read_parameters(MienEvaluation *evaluation, MienPlan *plan)
{
    const MienNode *node = plan->node;
    g_autoptr(GList) ids = json_object_get_members(node->parameters);
    for (GList *id = ids; id; id = id->next) {
        const MienParameter *parameter = mien_node_type_parameter(node->type, id->data);
        g_autoptr(GError) cause = NULL;
        if (!parameter)
            g_ptr_array_add(plan->warnings, g_strdup_printf(_("This version of Mien has no parameter “%s” here, so it "
                                                              "has no effect. Check its spelling, or update Mien."),
                                                            (const char *)id->data));
        else if (!mien_parameter_check(parameter, json_object_get_member(node->parameters, id->data), &cause))
            return mien_fail(&plan->error, MIEN_ERROR_GRAPH, "%s", cause->message);
    }
    for (int i = 0; i < mien_parameter_count(node->type->parameters); i++) {
        const MienParameter *parameter = &node->type->parameters[i];
        JsonNode *value = mien_parameter_value(node, parameter);
        g_ptr_array_add(plan->parameters, value);
        if (parameter->kind == MIEN_PARAMETER_PATH && !*json_node_get_string(value) &&
            !check_path_given(evaluation, plan, parameter))
            return FALSE;
    }
    return TRUE;
}

/* Its sources are planned, and have not failed. */
static gboolean gather_inputs(MienEvaluation *evaluation, MienPlan *plan, gboolean hands_on)
{
    const MienPort *ports = plan->node->type->inputs;
    for (int i = 0; i < mien_port_count(ports); i++) {
        const MienWire *wire = mien_graph_wire_into(evaluation->graph, plan->node->name, ports[i].id);
        gboolean required = !(ports[i].flags & MIEN_PORT_OPTIONAL) && !hands_on;
        if (!wire && required)
            return mien_fail(&plan->error, MIEN_ERROR_GRAPH,
                             _("Its input “%s” is empty. Wire an output of the type “%s” to it."), ports[i].id,
                             _(ports[i].type->label));
        if (!wire)
            continue;
        const MienPlan *source = g_hash_table_lookup(evaluation->plans, wire->from.node);
        plan->inputs[i] = source->outputs[mien_port_find(source->node->type->outputs, wire->from.id)];
        plan->resting |= required && !plan->inputs[i];
    }
    return TRUE;
}

static void hand_inputs_on(MienPlan *plan)
{
    const MienNodeType *type = plan->node->type;
    plan->resting = TRUE;
    for (int i = 0; i < mien_port_count(type->outputs); i++) {
        const MienPort *input = mien_node_type_bypass(type, &type->outputs[i]);
        const MienFlow *flow = input ? plan->inputs[input - type->inputs] : NULL;
        if (flow) {
            plan->outputs[i] = g_memdup2(flow, sizeof *flow + flow->count * sizeof(MienSlot));
            plan->resting = FALSE;
        }
    }
}

static void add_json(MienKey *key, JsonNode *value)
{
    g_autofree char *text = value ? mien_json_format(value) : NULL;
    mien_key_add_text(key, text);
}

static void add_need(MienTask *task, const MienSlot *slot)
{
    mien_key_add(&task->key, slot->key);
    g_ptr_array_add(task->needs, slot->task);
}

static gboolean key_inputs(MienTask *task, GError **error)
{
    const MienPort *ports = task->plan->node->type->inputs;
    for (int port = 0; port < mien_port_count(ports); port++) {
        const MienFlow *flow = task->plan->inputs[port];
        if (!flow)
            continue;
        mien_key_add_text(&task->key, ports[port].id);
        if (ports[port].flags & MIEN_PORT_SET) {
            mien_key_add_number(&task->key, flow->has_neutral);
            for (int i = 0; i < flow->count; i++)
                add_need(task, &flow->slots[i]);
        } else if (mien_task_input(task, port)) {
            add_need(task, mien_task_input(task, port));
        } else {
            return mien_fail(error, MIEN_ERROR_GRAPH,
                             _("The set on its input “%s” has no item “%s”. Wire sets with the same items."),
                             ports[port].id, task->item);
        }
    }
    return TRUE;
}

static gboolean add_task(MienPlan *plan, const char *item)
{
    const MienNodeType *type = plan->node->type;
    MienTask *task = g_new(MienTask, 1);
    *task = (MienTask){plan, item, (int)plan->tasks->len, .needs = g_ptr_array_new(), .state = MIEN_STATE_STALE};
    g_ptr_array_add(plan->tasks, task);

    mien_key_add_number(&task->key, MIEN_ARCHIVE_VERSION);
    mien_key_add_text(&task->key, type->id);
    mien_key_add_number(&task->key, type->version);
    mien_key_add_text(&task->key, item);
    if (type->flags & MIEN_NODE_EXPORT) /* a report is written in the user's language */
        mien_key_add_text(&task->key, g_get_language_names()[0]);
    for (int i = 0; i < mien_parameter_count(type->parameters); i++)
        if (type->parameters[i].kind != MIEN_PARAMETER_PATH)
            add_json(&task->key, mien_plan_parameter_for(plan, type->parameters[i].id, item));
    const MienListedItem *listed = plan->listing ? plan->listing->items->pdata[task->index] : NULL;
    for (guint i = 0; listed && i < listed->entries->len; i++) {
        mien_key_add_text(&task->key, g_array_index(listed->entries, MienListed, i).role);
        mien_key_add(&task->key, g_array_index(listed->entries, MienListed, i).contents);
    }
    if ((type->flags & MIEN_NODE_NEUTRAL_FIRST) && task->index > 0) {
        MienTask *first = plan->tasks->pdata[0];
        add_need(task, &(MienSlot){first->item, first, first->key});
    }
    return key_inputs(task, &plan->error);
}

/* Returns through `has_neutral` whether the first task is for a neutral. */
static gboolean add_tasks(MienPlan *plan, gboolean *has_neutral)
{
    if (plan->listing) {
        *has_neutral = plan->listing->has_neutral;
        for (guint i = 0; i < plan->listing->items->len; i++)
            if (!add_task(plan, ((MienListedItem *)plan->listing->items->pdata[i])->name))
                return FALSE;
        return TRUE;
    }
    for (int port = 0; port < mien_port_count(plan->node->type->inputs); port++) {
        if (!is_mapped(plan, port))
            continue;
        const MienFlow *flow = plan->inputs[port];
        *has_neutral = flow->has_neutral;
        for (int i = 0; i < flow->count; i++)
            if (!add_task(plan, flow->slots[i].name))
                return FALSE;
        return TRUE;
    }
    return add_task(plan, NULL);
}

static MienSlot make_slot(MienTask *task, const MienPort *port, const char *name)
{
    MienSlot slot = {name, task, task->key};
    mien_key_add_text(&slot.key, port->id);
    mien_key_add_text(&slot.key, name);
    return slot;
}

static const MienFlow *first_whole_set(const MienPlan *plan)
{
    for (int port = 0; port < mien_port_count(plan->node->type->inputs); port++)
        if (plan->inputs[port] && (plan->node->type->inputs[port].flags & MIEN_PORT_SET))
            return plan->inputs[port];
    return NULL;
}

static gboolean add_outputs(MienPlan *plan, gboolean has_neutral)
{
    const MienPort *ports = plan->node->type->outputs;
    MienTask **tasks = (MienTask **)plan->tasks->pdata;
    for (int port = 0; port < mien_port_count(ports); port++) {
        const MienFlow *spanned = ports[port].flags & MIEN_PORT_SET ? first_whole_set(plan) : NULL;
        if (spanned && tasks[0]->item)
            return mien_fail(&plan->error, MIEN_ERROR_GRAPH,
                             _("A set reaches an input that takes one value, and a set of sets would result. Wire a "
                               "single value to it."));
        int count = spanned ? spanned->count : (int)plan->tasks->len;
        MienFlow *flow = plan->outputs[port] = g_malloc(sizeof *flow + count * sizeof(MienSlot));
        *flow = (MienFlow){ports[port].type, spanned ? spanned->is_set : tasks[0]->item != NULL,
                           spanned ? spanned->has_neutral : has_neutral, count};
        for (int i = 0; i < count; i++)
            flow->slots[i] = spanned ? make_slot(tasks[0], &ports[port], spanned->slots[i].name)
                                     : make_slot(tasks[i], &ports[port], tasks[i]->item);
        if (spanned)
            plan->spanned = spanned;
    }
    return TRUE;
}

static gboolean has_outputs(MienStore *store, const MienTask *task)
{
    const MienPlan *plan = task->plan;
    for (int port = 0; port < mien_port_count(plan->node->type->outputs); port++)
        for (int i = task->index; i < (task->item ? task->index + 1 : plan->outputs[port]->count); i++)
            if (!mien_store_has(store, plan->outputs[port]->slots[i].key))
                return FALSE;
    return TRUE;
}

/* An export is left stale: whether its files are there is asked each time that it is wanted. */
static void look_in_cache(MienStore *store, MienPlan *plan)
{
    for (guint i = 0; i < plan->tasks->len && !(plan->node->type->flags & MIEN_NODE_EXPORT); i++) {
        MienTask *task = plan->tasks->pdata[i];
        /* A farm's folder has the records of all that is done, but only the values that its workers need. */
        if (mien_store_is_folder(store) || has_outputs(store, task))
            task->record = mien_store_get(store, task->key, &mien_record_type);
        if (task->record)
            task->state = MIEN_STATE_READY;
    }
}

static gboolean plan_node(MienEvaluation *evaluation, MienPlan *plan, GCancellable *cancellable)
{
    const MienNodeType *type = plan->node->type;
    if (!type) {
        g_autoptr(GError) cause = NULL;
        mien_registry_require(plan->node->type_id, &cause);
        return mien_fail(&plan->error, MIEN_ERROR_GRAPH, "%s", cause->message);
    }
    gboolean hands_on = plan->node->bypassed || (type->flags & MIEN_NODE_PASS_THROUGH), has_neutral = FALSE;
    if (!gather_inputs(evaluation, plan, hands_on))
        return FALSE;
    if (hands_on) {
        hand_inputs_on(plan);
        return TRUE;
    }
    if (!read_parameters(evaluation, plan) || plan->resting)
        return !plan->error;
    if (type->list) {
        plan->listing = mien_listing_make(plan, cancellable, &plan->error);
        if (!plan->listing)
            return FALSE;
    }
    if (!add_tasks(plan, &has_neutral) || !add_outputs(plan, has_neutral))
        return FALSE;
    look_in_cache(evaluation->store, plan);
    return TRUE;
}

/* Plans every source, even after one has failed, so that each shows its own state. */
static gboolean plan_sources(MienEvaluation *evaluation, MienPlan *plan, GCancellable *cancellable)
{
    const MienGraph *graph = evaluation->graph;
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        if (strcmp(wire->to.node, plan->node->name) != 0)
            continue;
        MienPlan *source = g_hash_table_lookup(evaluation->plans, wire->from.node);
        if (source && !mien_plan_make(evaluation, source, cancellable))
            return FALSE;
        if (source)
            g_ptr_array_add(plan->sources, source);
        if (!plan->error && mien_graph_check_wire(graph, wire, &plan->error) && source->error) {
            plan->error = g_error_copy(source->error);
            plan->blocked = TRUE;
        }
    }
    return TRUE;
}

static void forget(MienPlan *plan)
{
    g_clear_error(&plan->error);
    plan->blocked = FALSE;
    g_ptr_array_set_size(plan->sources, 0);
    g_ptr_array_set_size(plan->parameters, 0);
    g_ptr_array_set_size(plan->warnings, 0);
}

gboolean mien_plan_make(MienEvaluation *evaluation, MienPlan *plan, GCancellable *cancellable)
{
    if (plan->planned)
        return TRUE;
    gboolean cancelled = g_cancellable_is_cancelled(cancellable);
    if (!cancelled && mien_graph_check_ancestry(evaluation->graph, plan->node->name, evaluation->acyclic, &plan->error))
        cancelled = !plan_sources(evaluation, plan, cancellable);
    if (!cancelled && !plan->error && !plan_node(evaluation, plan, cancellable))
        cancelled = g_error_matches(plan->error, MIEN_ERROR, MIEN_ERROR_CANCELLED);
    if (cancelled) {
        forget(plan);
        return FALSE;
    }
    if (plan->error && !plan->blocked)
        mien_plan_locate_error(plan, NULL, &plan->error);
    if (plan->error)
        g_ptr_array_set_size(plan->tasks, 0);

    MIEN_LOCK(&evaluation->lock);
    plan->planned = TRUE;
    evaluation->revision++;
    return TRUE;
}
