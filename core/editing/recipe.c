#include "core/editing/recipe.h"

#include "core/graph/parameter.h"

/* The characters that no shell gives a meaning to inside a word. */
#define PLAIN_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_./=+,:@%"

/* Edits keep the order of nodes and wires, so the one at the same index is nearly always the match. */
static const MienNode *twin_of(const MienGraph *graph, const MienNode *node, guint index)
{
    const MienNode *likely = graph->nodes->pdata[index];
    return strcmp(likely->name, node->name) == 0 ? likely : mien_graph_node(graph, node->name);
}

static gboolean same_address(const MienAddress *a, const MienAddress *b)
{
    return strcmp(a->node, b->node) == 0 && strcmp(a->id, b->id) == 0;
}

static gboolean same_structure(const MienGraph *a, const MienGraph *b)
{
    if (a->nodes->len != b->nodes->len || a->wires->len != b->wires->len || a->inputs->len != b->inputs->len)
        return FALSE;
    for (guint i = 0; i < a->nodes->len; i++) {
        const MienNode *node = a->nodes->pdata[i], *twin = twin_of(b, node, i);
        if (!twin || strcmp(node->type_id, twin->type_id) != 0 || node->bypassed != twin->bypassed)
            return FALSE;
    }
    for (guint i = 0; i < a->wires->len; i++) {
        const MienWire *wire = a->wires->pdata[i], *twin = b->wires->pdata[i];
        if (!same_address(&wire->to, &twin->to))
            twin = mien_graph_wire_into(b, wire->to.node, wire->to.id);
        if (!twin || !same_address(&wire->from, &twin->from))
            return FALSE;
    }
    for (guint i = 0; i < a->inputs->len; i++) {
        const MienExposedInput *input = a->inputs->pdata[i], *twin = mien_graph_input(b, input->name);
        if (!twin || input->optional != twin->optional || !same_address(&input->parameter, &twin->parameter))
            return FALSE;
    }
    return TRUE;
}

static gboolean same_value(const MienNode *a, const MienNode *b, const MienParameter *parameter)
{
    if (json_object_get_member(a->parameters, parameter->id) == json_object_get_member(b->parameters, parameter->id))
        return TRUE;
    g_autoptr(JsonNode) first = mien_parameter_value(a, parameter);
    g_autoptr(JsonNode) second = mien_parameter_value(b, parameter);
    return json_node_equal(first, second);
}

gboolean mien_recipes_equal(const MienGraph *a, const MienGraph *b)
{
    if (!same_structure(a, b))
        return FALSE;
    for (guint i = 0; i < a->nodes->len; i++) {
        const MienNode *node = a->nodes->pdata[i];
        for (int p = 0; node->type && p < mien_parameter_count(node->type->parameters); p++)
            if (!same_value(node, twin_of(b, node, i), &node->type->parameters[p]))
                return FALSE;
    }
    return TRUE;
}

static void append_word(GString *command, const char *word)
{
    g_autofree char *quoted = g_shell_quote(word);
    g_string_append_printf(command, " %s", *word && !word[strspn(word, PLAIN_CHARACTERS)] ? word : quoted);
}

static void append_setting(GString *command, const MienGraph *graph, const MienNode *node,
                           const MienParameter *parameter)
{
    const MienExposedInput *input = mien_graph_input_for(graph, node->name, parameter->id);
    g_autoptr(JsonNode) value = mien_parameter_value(node, parameter);
    g_autofree char *text = mien_parameter_format(parameter, value);
    g_autofree char *setting = input ? g_strconcat(input->name, "=", text, NULL)
                                     : g_strconcat(node->name, ".", parameter->id, "=", text, NULL);
    append_word(command, "--set");
    append_word(command, setting);
}

char *mien_recipe_command(const MienGraph *graph, const MienGraph *saved, const char *source, const char *folder,
                          GError **error)
{
    if (!saved || !same_structure(graph, saved)) {
        mien_fail(error, MIEN_ERROR_USAGE, _("The command line needs these nodes and wires in a file. Save first."));
        return NULL;
    }
    GString *command = g_string_new("mien-cli run");
    append_word(command, source);
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        for (int p = 0; node->type && p < mien_parameter_count(node->type->parameters); p++)
            if (!same_value(node, twin_of(saved, node, i), &node->type->parameters[p]))
                append_setting(command, graph, node, &node->type->parameters[p]);
    }
    append_word(command, "--out");
    append_word(command, folder);
    return g_string_free(command, FALSE);
}
