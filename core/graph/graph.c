#include "core/graph/graph-private.h"

#include "core/base/suggest.h"
#include "core/graph/registry.h"

static void clear_address(MienAddress *address)
{
    g_free(address->node);
    g_free(address->id);
}

static gboolean is_address(const MienAddress *address, const char *node, const char *id)
{
    return strcmp(address->node, node) == 0 && strcmp(address->id, id) == 0;
}

static void free_node(gpointer data)
{
    MienNode *node = data;
    g_free(node->name);
    g_free(node->type_id);
    g_free(node->label);
    json_object_unref(node->parameters);
    json_object_unref(node->extra);
    g_free(node);
}

static void free_wire(gpointer data)
{
    MienWire *wire = data;
    clear_address(&wire->from);
    clear_address(&wire->to);
    json_object_unref(wire->extra);
    g_free(wire);
}

static void free_input(gpointer data)
{
    MienExposedInput *input = data;
    g_free(input->name);
    clear_address(&input->parameter);
    json_object_unref(input->extra);
    g_free(input);
}

MienGraph *mien_graph_new(void)
{
    MienGraph *graph = g_new0(MienGraph, 1);
    graph->nodes = g_ptr_array_new_with_free_func(free_node);
    graph->wires = g_ptr_array_new_with_free_func(free_wire);
    graph->inputs = g_ptr_array_new_with_free_func(free_input);
    graph->extra = json_object_new();
    return graph;
}

void mien_graph_free(MienGraph *graph)
{
    g_free(graph->title);
    g_free(graph->description);
    g_ptr_array_unref(graph->nodes);
    g_ptr_array_unref(graph->wires);
    g_ptr_array_unref(graph->inputs);
    json_object_unref(graph->extra);
    g_free(graph);
}

void mien_members_set(JsonObject *object, const char *name, JsonNode *value)
{
    if (!value) {
        json_object_remove_member(object, name);
    } else if (value != json_object_get_member(object, name)) {
        json_node_seal(value);
        json_object_set_member(object, name, json_node_ref(value));
    }
}

void mien_members_copy(JsonObject *to, JsonObject *from)
{
    JsonObjectIter members;
    const char *name;
    JsonNode *value;
    json_object_iter_init_ordered(&members, from);
    while (json_object_iter_next_ordered(&members, &name, &value))
        mien_members_set(to, name, value);
}

MienNode *mien_graph_add_node(MienGraph *graph, const char *name, const char *type_id)
{
    MienNode *node = g_new(MienNode, 1);
    *node = (MienNode){g_strdup(name), g_strdup(type_id), mien_registry_find(type_id), .parameters = json_object_new(),
                       .extra = json_object_new()};
    g_ptr_array_add(graph->nodes, node);
    return node;
}

MienNode *mien_graph_add_node_copy(MienGraph *graph, const char *name, const MienNode *original)
{
    MienNode *node = mien_graph_add_node(graph, name, original->type_id);
    node->label = g_strdup(original->label);
    node->x = original->x;
    node->y = original->y;
    node->bypassed = original->bypassed;
    mien_members_copy(node->parameters, original->parameters);
    mien_members_copy(node->extra, original->extra);
    return node;
}

MienWire *mien_graph_add_wire(MienGraph *graph, const char *from_node, const char *from_port, const char *to_node,
                              const char *to_port)
{
    MienWire *wire = g_new(MienWire, 1);
    *wire = (MienWire){
        {g_strdup(from_node), g_strdup(from_port)}, {g_strdup(to_node), g_strdup(to_port)}, json_object_new()};
    g_ptr_array_add(graph->wires, wire);
    return wire;
}

MienExposedInput *mien_graph_add_input(MienGraph *graph, const char *name, const char *node, const char *parameter)
{
    MienExposedInput *input = g_new(MienExposedInput, 1);
    *input = (MienExposedInput){g_strdup(name), {g_strdup(node), g_strdup(parameter)}, FALSE, json_object_new()};
    g_ptr_array_add(graph->inputs, input);
    return input;
}

MienGraph *mien_graph_copy(const MienGraph *graph)
{
    MienGraph *copy = mien_graph_new();
    copy->title = g_strdup(graph->title);
    copy->description = g_strdup(graph->description);
    mien_members_copy(copy->extra, graph->extra);
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        mien_graph_add_node_copy(copy, node->name, node);
    }
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        MienWire *twin = mien_graph_add_wire(copy, wire->from.node, wire->from.id, wire->to.node, wire->to.id);
        mien_members_copy(twin->extra, wire->extra);
    }
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        MienExposedInput *twin = mien_graph_add_input(copy, input->name, input->parameter.node, input->parameter.id);
        twin->optional = input->optional;
        mien_members_copy(twin->extra, input->extra);
    }
    return copy;
}

const MienNode *mien_graph_node(const MienGraph *graph, const char *name)
{
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (strcmp(node->name, name) == 0)
            return node;
    }
    return NULL;
}

const MienNode *mien_graph_require_node(const MienGraph *graph, const char *name, GError **error)
{
    const MienNode *node = mien_graph_node(graph, name);
    if (node)
        return node;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < graph->nodes->len; i++)
        g_ptr_array_add(names, ((MienNode *)graph->nodes->pdata[i])->name);
    g_autofree char *suggestion = mien_suggest(name, names);
    mien_fail(error, MIEN_ERROR_USAGE, _("The graph has no node “%s”. %s"), name, suggestion);
    return NULL;
}

const MienWire *mien_graph_wire_into(const MienGraph *graph, const char *node, const char *port)
{
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        if (is_address(&wire->to, node, port))
            return wire;
    }
    return NULL;
}

const MienExposedInput *mien_graph_input(const MienGraph *graph, const char *name)
{
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        if (strcmp(input->name, name) == 0)
            return input;
    }
    return NULL;
}

const MienExposedInput *mien_graph_input_for(const MienGraph *graph, const char *node, const char *parameter)
{
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        if (is_address(&input->parameter, node, parameter))
            return input;
    }
    return NULL;
}

gboolean mien_graph_name_is_valid(const char *name)
{
    return name && *name && !strpbrk(name, ".=") && g_utf8_validate(name, -1, NULL);
}

char *mien_graph_unique_name(const MienGraph *graph, const char *wanted)
{
    g_autofree char *stem = g_strdelimit(g_utf8_make_valid(*wanted ? wanted : "node", -1), ".=", '-');
    if (!mien_graph_node(graph, stem))
        return g_steal_pointer(&stem);
    /* A copy of "wrap-2" is "wrap-3", not "wrap-2-2". */
    char *dash = strrchr(stem, '-');
    if (dash && dash != stem && g_ascii_string_to_unsigned(dash + 1, 10, 0, G_MAXINT, NULL, NULL))
        *dash = '\0';
    for (int number = 2;; number++) {
        g_autofree char *name = g_strdup_printf("%s-%d", stem, number);
        if (!mien_graph_node(graph, name))
            return g_steal_pointer(&name);
    }
}

const char *mien_node_label(const MienNode *node)
{
    if (node->label)
        return node->label;
    return node->type ? _(node->type->label) : node->type_id;
}
