#include "core/editing/wires.h"

gboolean mien_node_is_reroute(const MienNode *node)
{
    return node->type && (node->type->flags & MIEN_NODE_PASS_THROUGH);
}

GPtrArray *mien_graph_wires_from(const MienGraph *graph, const char *node, const char *port)
{
    GPtrArray *wires = g_ptr_array_new();
    for (guint i = 0; i < graph->wires->len; i++) {
        MienWire *wire = graph->wires->pdata[i];
        if (strcmp(wire->from.node, node) == 0 && (!port || strcmp(wire->from.id, port) == 0))
            g_ptr_array_add(wires, wire);
    }
    return wires;
}

static const MienType *wanted_type(const MienGraph *graph, const char *name, const char *port, GHashTable *seen)
{
    const MienNode *node = mien_graph_node(graph, name);
    int index = node && node->type ? mien_port_find(node->type->inputs, port) : -1;
    if (index < 0)
        return NULL;
    const MienType *strictest = node->type->inputs[index].type;
    if (!mien_node_is_reroute(node) || !g_hash_table_add(seen, (gpointer)node))
        return strictest;
    g_autoptr(GPtrArray) wires = mien_graph_wires_from(graph, name, NULL);
    for (guint i = 0; i < wires->len; i++) {
        const MienWire *wire = wires->pdata[i];
        const MienType *type = wanted_type(graph, wire->to.node, wire->to.id, seen);
        if (type && mien_type_is(type, strictest))
            strictest = type;
    }
    return strictest;
}

const MienType *mien_graph_wanted_type(const MienGraph *graph, const char *node, const char *port)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    return wanted_type(graph, node, port, seen);
}

/* The wire into `node` that can best stand in for its output on `leaving`: one of the same type, or any that fits. */
static const MienWire *find_substitute(const MienGraph *graph, const MienNode *node, const MienWire *leaving)
{
    const MienType *given = mien_graph_output_type(graph, node->name, leaving->from.id);
    const MienType *wanted = mien_graph_wanted_type(graph, leaving->to.node, leaving->to.id);
    const MienWire *best = NULL;
    for (const MienPort *input = node->type ? node->type->inputs : NULL; wanted && input && input->id; input++) {
        const MienWire *wire = mien_graph_wire_into(graph, node->name, input->id);
        const MienType *type = wire ? mien_graph_output_type(graph, wire->from.node, wire->from.id) : NULL;
        if (!type ||
            !mien_graph_can_connect(graph, wire->from.node, wire->from.id, leaving->to.node, leaving->to.id, NULL))
            continue;
        if (type == given)
            return wire;
        if (!best && mien_type_is(type, wanted))
            best = wire;
    }
    return best;
}

void mien_draft_dissolve(MienDraft *draft, const char *name)
{
    const MienGraph *graph = mien_draft_graph(draft);
    g_autoptr(GPtrArray) wires = mien_graph_wires_from(graph, name, NULL);
    for (guint i = 0; i < wires->len; i++) {
        const MienWire *leaving = wires->pdata[i];
        const MienWire *source = find_substitute(graph, mien_graph_node(graph, name), leaving);
        if (source)
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_CONNECT, leaving->to.node, leaving->to.id,
                                               .from_node = source->from.node, .from_port = source->from.id});
    }
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_REMOVE_NODE, name});
}
