#include "core/graph/edit.h"

#include "core/base/json.h"
#include "core/base/suggest.h"
#include "core/graph/graph-private.h"
#include "core/graph/parameter.h"
#include "core/graph/registry.h"

static gboolean replace_text(char **field, const char *text)
{
    char *old = *field;
    *field = g_strdup(text);
    g_free(old);
    return TRUE;
}

static gboolean check_free_name(const char *name, gboolean taken, GError **error)
{
    if (!mien_graph_name_is_valid(name))
        return mien_fail(error, MIEN_ERROR_USAGE, _("A name cannot be empty, or hold a dot or an equals sign."));
    return !taken || mien_fail(error, MIEN_ERROR_USAGE, _("The name “%s” is taken. Choose another."), name);
}

static const MienParameter *require_parameter(const MienNode *node, const char *id, GError **error)
{
    const MienParameter *parameter = node->type ? mien_node_type_parameter(node->type, id) : NULL;
    if (parameter)
        return parameter;
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (int i = 0; node->type && i < mien_parameter_count(node->type->parameters); i++)
        g_ptr_array_add(ids, (gpointer)node->type->parameters[i].id);
    g_autofree char *suggestion = mien_suggest(id, ids);
    mien_fail(error, MIEN_ERROR_USAGE, _("“%s” has no parameter “%s”. %s"), node->name, id, suggestion);
    return NULL;
}

static gboolean add_node(MienGraph *graph, const MienEdit *edit, GError **error)
{
    if (!mien_registry_require(edit->text, error) ||
        !check_free_name(edit->node, mien_graph_node(graph, edit->node) != NULL, error))
        return FALSE;
    MienNode *node = mien_graph_add_node(graph, edit->node, edit->text);
    node->x = edit->x;
    node->y = edit->y;
    return TRUE;
}

static gboolean remove_node(MienGraph *graph, MienNode *node)
{
    for (guint i = graph->wires->len; i-- > 0;) {
        const MienWire *wire = graph->wires->pdata[i];
        if (strcmp(wire->from.node, node->name) == 0 || strcmp(wire->to.node, node->name) == 0)
            g_ptr_array_remove_index(graph->wires, i);
    }
    for (guint i = graph->inputs->len; i-- > 0;) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        if (strcmp(input->parameter.node, node->name) == 0)
            g_ptr_array_remove_index(graph->inputs, i);
    }
    return g_ptr_array_remove(graph->nodes, node);
}

static void follow_rename(MienAddress *address, const char *old_name, const char *new_name)
{
    if (strcmp(address->node, old_name) == 0)
        replace_text(&address->node, new_name);
}

static gboolean rename_node(MienGraph *graph, MienNode *node, const char *name, GError **error)
{
    const MienNode *holder = name ? mien_graph_node(graph, name) : NULL;
    if (holder == node)
        return TRUE;
    if (!check_free_name(name, holder != NULL, error))
        return FALSE;
    for (guint i = 0; i < graph->wires->len; i++) {
        MienWire *wire = graph->wires->pdata[i];
        follow_rename(&wire->from, node->name, name);
        follow_rename(&wire->to, node->name, name);
    }
    for (guint i = 0; i < graph->inputs->len; i++)
        follow_rename(&((MienExposedInput *)graph->inputs->pdata[i])->parameter, node->name, name);
    return replace_text(&node->name, name);
}

static gboolean set_parameter(MienNode *node, const MienEdit *edit, GError **error)
{
    if (edit->value) {
        const MienParameter *parameter = require_parameter(node, edit->id, error);
        if (!parameter || !mien_parameter_check(parameter, edit->value, error))
            return FALSE;
    }
    mien_members_set(node->parameters, edit->id, edit->value);
    return TRUE;
}

static gboolean disconnect(MienGraph *graph, const MienWire *wire)
{
    if (wire)
        g_ptr_array_remove(graph->wires, (gpointer)wire);
    return TRUE;
}

static gboolean connect_ports(MienGraph *graph, const MienEdit *edit, GError **error)
{
    if (!mien_graph_can_connect(graph, edit->from_node, edit->from_port, edit->node, edit->id, error))
        return FALSE;
    /* The old wire goes last, as the edit may borrow its strings. */
    const MienWire *old = mien_graph_wire_into(graph, edit->node, edit->id);
    mien_graph_add_wire(graph, edit->from_node, edit->from_port, edit->node, edit->id);
    return disconnect(graph, old);
}

static gboolean expose(MienGraph *graph, const MienNode *node, const MienEdit *edit, GError **error)
{
    MienExposedInput *input = (MienExposedInput *)mien_graph_input_for(graph, node->name, edit->id);
    if (!edit->text) {
        g_ptr_array_remove(graph->inputs, input);
        return TRUE;
    }
    const MienExposedInput *holder = mien_graph_input(graph, edit->text);
    if (!require_parameter(node, edit->id, error) || !check_free_name(edit->text, holder && holder != input, error))
        return FALSE;
    if (!input)
        input = mien_graph_add_input(graph, edit->text, node->name, edit->id);
    input->optional = edit->flag;
    return replace_text(&input->name, edit->text);
}

static gboolean insert(MienGraph *graph, const MienEdit *edit)
{
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < edit->graph->nodes->len; i++) {
        const MienNode *original = edit->graph->nodes->pdata[i];
        g_autofree char *name = mien_graph_unique_name(graph, original->name);
        MienNode *node = mien_graph_add_node_copy(graph, name, original);
        node->x += edit->x;
        node->y += edit->y;
        g_hash_table_insert(names, original->name, node->name);
    }
    for (guint i = 0; i < edit->graph->wires->len; i++) {
        const MienWire *wire = edit->graph->wires->pdata[i];
        const char *from = g_hash_table_lookup(names, wire->from.node), *to = g_hash_table_lookup(names, wire->to.node);
        if (from && to)
            mien_members_copy(mien_graph_add_wire(graph, from, wire->from.id, to, wire->to.id)->extra, wire->extra);
    }
    return TRUE;
}

static gboolean edit_node(MienGraph *graph, MienNode *node, const MienEdit *edit, GError **error)
{
    switch (edit->kind) {
    case MIEN_EDIT_REMOVE_NODE:
        return remove_node(graph, node);
    case MIEN_EDIT_MOVE_NODE:
        node->x = edit->x;
        node->y = edit->y;
        return TRUE;
    case MIEN_EDIT_RENAME_NODE:
        return rename_node(graph, node, edit->text, error);
    case MIEN_EDIT_LABEL_NODE:
        return replace_text(&node->label, edit->text);
    case MIEN_EDIT_BYPASS:
        node->bypassed = edit->flag;
        return TRUE;
    case MIEN_EDIT_SET_PARAMETER:
        return set_parameter(node, edit, error);
    case MIEN_EDIT_CONNECT:
        return connect_ports(graph, edit, error);
    case MIEN_EDIT_DISCONNECT:
        return disconnect(graph, mien_graph_wire_into(graph, node->name, edit->id));
    case MIEN_EDIT_EXPOSE:
        return expose(graph, node, edit, error);
    case MIEN_EDIT_SET_EXTRA:
        mien_members_set(node->extra, edit->id, edit->value);
        return TRUE;
    default:
        g_return_val_if_reached(FALSE);
    }
}

gboolean mien_graph_edit(MienGraph *graph, const MienEdit *edit, GError **error)
{
    if (edit->kind == MIEN_EDIT_ADD_NODE)
        return add_node(graph, edit, error);
    if (edit->kind == MIEN_EDIT_INSERT)
        return insert(graph, edit);
    if (edit->kind == MIEN_EDIT_SET_TITLE)
        return replace_text(&graph->title, edit->text);
    if (edit->kind == MIEN_EDIT_SET_DESCRIPTION)
        return replace_text(&graph->description, edit->text);
    if (edit->kind == MIEN_EDIT_SET_EXTRA && !edit->node) {
        mien_members_set(graph->extra, edit->id, edit->value);
        return TRUE;
    }
    MienNode *node = (MienNode *)mien_graph_require_node(graph, edit->node, error);
    return node && edit_node(graph, node, edit, error);
}

static gboolean fail_with_unknown_input(const MienGraph *graph, const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < graph->inputs->len; i++)
        g_ptr_array_add(names, ((MienExposedInput *)graph->inputs->pdata[i])->name);
    g_autofree char *suggestion = mien_suggest(name, names);
    return mien_fail(error, MIEN_ERROR_USAGE, _("The graph has no input “%s”. %s"), name, suggestion);
}

/* A graph's "aliases" give the new address of each parameter that has moved to another node. */
static const char *follow_alias(const MienGraph *graph, const char *name)
{
    JsonObject *aliases = mien_json_object(json_object_get_member(graph->extra, "aliases"));
    const char *address = aliases ? mien_json_string(json_object_get_member(aliases, name)) : NULL;
    return address ? address : name;
}

gboolean mien_graph_assign(MienGraph *graph, const char *name, const char *text, GError **error)
{
    name = follow_alias(graph, name);
    const MienExposedInput *input = mien_graph_input(graph, name);
    const char *dot = strchr(name, '.');
    if (!input && !dot)
        return fail_with_unknown_input(graph, name, error);

    g_autofree char *node_name = input ? g_strdup(input->parameter.node) : g_strndup(name, dot - name);
    const MienNode *node = mien_graph_require_node(graph, node_name, error);
    const MienParameter *parameter =
        node ? require_parameter(node, input ? input->parameter.id : dot + 1, error) : NULL;
    if (!parameter)
        return FALSE;
    g_autoptr(GError) cause = NULL;
    g_autoptr(JsonNode) value = mien_parameter_parse(parameter, text, &cause);
    if (!value)
        return mien_fail(error, MIEN_ERROR_USAGE, "%s=%s: %s", name, text, cause->message);
    return mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_SET_PARAMETER, node->name, parameter->id, .value = value},
                           error);
}
