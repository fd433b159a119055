/* The rules of wires: ports exist, types fit, and nothing feeds itself. */
#include "core/base/suggest.h"
#include "core/graph/graph-private.h"

static gboolean hands_on(const MienNode *node)
{
    return node->bypassed || (node->type->flags & MIEN_NODE_PASS_THROUGH);
}

const MienType *mien_graph_output_type(const MienGraph *graph, const char *node_name, const char *port_id)
{
    /* A file can hold a cycle of reroutes, so the walk is bounded. */
    for (guint step = 0; step <= graph->wires->len; step++) {
        const MienNode *node = mien_graph_node(graph, node_name);
        int index = node && node->type ? mien_port_find(node->type->outputs, port_id) : -1;
        if (index < 0)
            return NULL;
        const MienPort *output = &node->type->outputs[index];
        const MienPort *input = hands_on(node) ? mien_node_type_bypass(node->type, output) : NULL;
        const MienWire *wire = input ? mien_graph_wire_into(graph, node_name, input->id) : NULL;
        if (!wire)
            return output->type;
        node_name = wire->from.node;
        port_id = wire->from.id;
    }
    return NULL;
}

static gboolean check_port(const MienGraph *graph, const MienAddress *end, gboolean is_input, GError **error)
{
    const MienNode *node = mien_graph_require_node(graph, end->node, error);
    if (!node || !node->type)
        return node != NULL;
    const MienPort *ports = is_input ? node->type->inputs : node->type->outputs;
    if (mien_port_find(ports, end->id) >= 0)
        return TRUE;
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (int i = 0; i < mien_port_count(ports); i++)
        g_ptr_array_add(ids, (gpointer)ports[i].id);
    g_autofree char *suggestion = mien_suggest(end->id, ids);
    return mien_fail(error, MIEN_ERROR_GRAPH,
                     is_input ? _("“%s” has no input “%s”. %s") : _("“%s” has no output “%s”. %s"), end->node, end->id,
                     suggestion);
}

gboolean mien_graph_check_wire(const MienGraph *graph, const MienWire *wire, GError **error)
{
    const MienAddress *from = &wire->from, *to = &wire->to;
    g_autoptr(GError) cause = NULL;
    if (!check_port(graph, from, FALSE, &cause) || !check_port(graph, to, TRUE, &cause))
        return mien_fail(error, MIEN_ERROR_GRAPH, _("The wire from %s.%s to %s.%s leads nowhere. %s"), from->node,
                         from->id, to->node, to->id, cause->message);

    const MienNodeType *receiver = mien_graph_node(graph, to->node)->type;
    const MienType *given = mien_graph_output_type(graph, from->node, from->id);
    if (!receiver || !given || given == &mien_value_type)
        return TRUE;
    const MienType *wanted = receiver->inputs[mien_port_find(receiver->inputs, to->id)].type;
    return mien_type_is(given, wanted) ||
           mien_fail(error, MIEN_ERROR_GRAPH,
                     _("%s.%s gives the type “%s”, but %s.%s takes “%s”. Wire an output of that type to it."),
                     from->node, from->id, _(given->label), to->node, to->id, _(wanted->label));
}

/* `path` leads upstream and ends in a node that it holds already. */
static gboolean fail_with_cycle(const GPtrArray *path, GError **error)
{
    const char *repeated = path->pdata[path->len - 1];
    g_autoptr(GString) cycle = g_string_new(repeated);
    for (guint i = path->len - 1; i-- > 0;) {
        g_string_append_printf(cycle, " → %s", (const char *)path->pdata[i]);
        if (strcmp(path->pdata[i], repeated) == 0)
            break;
    }
    return mien_fail(error, MIEN_ERROR_GRAPH, _("The wires form a cycle: %s. Remove one of them."), cycle->str);
}

static gboolean walk_upstream(const MienGraph *graph, const char *node, GPtrArray *path, GHashTable *cleared,
                              GError **error)
{
    if (g_hash_table_contains(cleared, node))
        return TRUE;
    gboolean repeated = g_ptr_array_find_with_equal_func(path, node, g_str_equal, NULL);
    g_ptr_array_add(path, (gpointer)node);
    if (repeated)
        return fail_with_cycle(path, error);
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        if (strcmp(wire->to.node, node) == 0 && !walk_upstream(graph, wire->from.node, path, cleared, error))
            return FALSE;
    }
    g_ptr_array_remove_index(path, path->len - 1);
    g_hash_table_add(cleared, (gpointer)node);
    return TRUE;
}

gboolean mien_graph_check_ancestry(const MienGraph *graph, const char *node, GHashTable *cleared, GError **error)
{
    g_autoptr(GPtrArray) path = g_ptr_array_new();
    return walk_upstream(graph, node, path, cleared, error);
}

gboolean mien_graph_can_connect(const MienGraph *graph, const char *from_node, const char *from_port,
                                const char *to_node, const char *to_port, GError **error)
{
    MienWire wire = {{(char *)from_node, (char *)from_port}, {(char *)to_node, (char *)to_port}};
    if (!mien_graph_check_wire(graph, &wire, error))
        return FALSE;
    g_autoptr(GPtrArray) path = g_ptr_array_new();
    g_autoptr(GHashTable) cleared = g_hash_table_new(g_str_hash, g_str_equal);
    g_ptr_array_add(path, (gpointer)to_node);
    return walk_upstream(graph, from_node, path, cleared, error);
}

gboolean mien_graph_validate(const MienGraph *graph, GError **error)
{
    g_autoptr(GHashTable) cleared = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        if (!mien_graph_check_ancestry(graph, wire->to.node, cleared, error))
            return FALSE;
    }
    for (guint i = 0; i < graph->wires->len; i++)
        if (!mien_graph_check_wire(graph, graph->wires->pdata[i], error))
            return FALSE;
    return TRUE;
}
