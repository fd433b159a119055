#include "core/view/outlets.h"

#include "core/data/rig.h"
#include "core/data/scan.h"
#include "core/data/take.h"
#include "core/data/wrap.h"
#include "core/mocap/matches.h"

static MienOutlet outlet_of(const MienGraph *graph, const char *node, const char *port, const char *label)
{
    const MienType *type = mien_graph_output_type(graph, node, port);
    return type ? (MienOutlet){node, port, type, label ? _(label) : NULL} : (MienOutlet){0};
}

MienOutlet mien_outlet_at(const MienGraph *graph, const char *name, int index)
{
    const MienNode *node = mien_graph_node(graph, name);
    if (!node || !node->type)
        return (MienOutlet){0};
    if (index < mien_port_count(node->type->outputs))
        return outlet_of(graph, node->name, node->type->outputs[index].id, node->type->outputs[index].label);
    for (int i = 0; node->type->flags & MIEN_NODE_EXPORT && i < mien_port_count(node->type->inputs); i++) {
        const MienWire *wire = mien_graph_wire_into(graph, name, node->type->inputs[i].id);
        if (wire && index-- == 0)
            return outlet_of(graph, wire->from.node, wire->from.id, node->type->inputs[i].label);
    }
    return (MienOutlet){0};
}

/* The wires that lead to `node`, the nearest first. */
static GPtrArray *wires_upstream(const MienGraph *graph, const char *name)
{
    GPtrArray *wires = g_ptr_array_new();
    for (guint next = 0; name; next++) {
        const MienNode *node = mien_graph_node(graph, name);
        for (int i = 0; node && node->type && i < mien_port_count(node->type->inputs); i++) {
            const MienWire *wire = mien_graph_wire_into(graph, name, node->type->inputs[i].id);
            if (wire && !g_ptr_array_find(wires, wire, NULL))
                g_ptr_array_add(wires, (gpointer)wire);
        }
        name = next < wires->len ? ((const MienWire *)wires->pdata[next])->from.node : NULL;
    }
    return wires;
}

MienOutlet mien_outlet_upstream(const MienGraph *graph, const char *node, const MienType *type)
{
    g_autoptr(GPtrArray) wires = wires_upstream(graph, node);
    for (guint i = 0; i < wires->len; i++) {
        const MienWire *wire = wires->pdata[i];
        MienOutlet outlet = outlet_of(graph, wire->from.node, wire->from.id, NULL);
        if (mien_type_is(outlet.type, type))
            return outlet;
    }
    return (MienOutlet){0};
}

MienOutlet mien_outlet_near(const MienGraph *graph, const char *node, const MienType *type)
{
    MienOutlet outlet;
    for (int i = 0; (outlet = mien_outlet_at(graph, node, i)).node; i++)
        if (mien_type_is(outlet.type, type))
            return outlet;
    return mien_outlet_upstream(graph, node, type);
}

/* The nearest node, `name` included, that makes values of `type` and does not just hand them on. If `parameter` is
 * given, it must have it. */
static const char *find_maker(const MienGraph *graph, const char *name, const MienType *type, const char *parameter)
{
    g_autoptr(GPtrArray) wires = wires_upstream(graph, name);
    for (guint i = 0; i <= wires->len; i++) {
        const MienNode *node =
            mien_graph_node(graph, i > 0 ? ((const MienWire *)wires->pdata[i - 1])->from.node : name);
        if (node && node->type && !node->bypassed && node->type->outputs && node->type->outputs[0].type == type &&
            (!parameter || mien_node_type_parameter(node->type, parameter)))
            return node->name;
    }
    return NULL;
}

MienOutlet mien_outlet_colours(const MienGraph *graph, const char *name)
{
    const char *wraps = find_maker(graph, name, &mien_wrap_type, NULL);
    for (guint i = 0; wraps && i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (strcmp(node->type_id, "project-colour") == 0 &&
            g_strcmp0(find_maker(graph, node->name, &mien_wrap_type, NULL), wraps) == 0)
            return mien_outlet_at(graph, node->name, 0);
    }
    return (MienOutlet){0};
}

static MienLocatorNodes keepers_upstream(const MienGraph *graph, const char *node)
{
    return (MienLocatorNodes){find_maker(graph, node, &mien_scan_type, "locators"),
                              find_maker(graph, node, &mien_rig_type, "locators")};
}

MienLocatorNodes mien_locator_nodes(const MienGraph *graph, const char *name)
{
    const MienType *type = mien_outlet_at(graph, name, 0).type;
    const char *matcher = type == &mien_matches_type || type == &mien_take_type
                              ? find_maker(graph, name, &mien_matches_type, "locators")
                              : NULL;
    if (matcher)
        return (MienLocatorNodes){matcher};
    MienLocatorNodes found = keepers_upstream(graph, name);
    if (!found.scans && type != &mien_rig_type)
        return (MienLocatorNodes){0};
    for (guint i = 0; (found.scans || found.template) && i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (strcmp(node->type_id, "locator-solve") != 0)
            continue;
        MienLocatorNodes solved = keepers_upstream(graph, node->name);
        if ((found.scans && found.scans != solved.scans) || (found.template && found.template != solved.template))
            continue;
        if (!found.solver || strcmp(node->name, name) == 0)
            found = (MienLocatorNodes){solved.scans, solved.template, node->name};
    }
    return found;
}
