#include "core/graph/graph-file.h"

#include "core/base/file.h"
#include "core/base/json.h"
#include "core/base/unfinished.h"
#include "core/graph/graph-private.h"

#define FORMAT_NAME "miengraph"

/* Planning recurses along wires; this keeps the longest chain well inside a thread's stack. */
#define MOST_ENTRIES 10000

/* The text of a known path parameter that is set and not empty, or NULL. */
static const char *path_of(JsonObject *parameters, const MienParameter *parameter)
{
    const char *path = mien_json_string(json_object_get_member(parameters, parameter->id));
    return parameter->kind == MIEN_PARAMETER_PATH && path && *path ? path : NULL;
}

static void rewrite_paths(const MienNode *node, JsonObject *parameters, const char *folder,
                          char *(*rewrite)(const char *path, const char *folder))
{
    for (int i = 0; node->type && i < mien_parameter_count(node->type->parameters); i++) {
        const MienParameter *parameter = &node->type->parameters[i];
        const char *path = path_of(parameters, parameter);
        if (!path)
            continue;
        g_autofree char *rewritten = rewrite(path, folder);
        g_autoptr(JsonNode) value = json_node_init_string(json_node_alloc(), rewritten);
        mien_members_set(parameters, parameter->id, value);
    }
}

/* Reading takes the members that it knows out of each object; what is left is its `extra`. */

static char *take_string(JsonObject *object, const char *member)
{
    char *text = g_strdup(mien_json_string(json_object_get_member(object, member)));
    if (text)
        json_object_remove_member(object, member);
    return text;
}

static gboolean take_flag(JsonObject *object, const char *member)
{
    JsonNode *value = json_object_get_member(object, member);
    gboolean flag = mien_json_is_boolean(value) && json_node_get_boolean(value);
    json_object_remove_member(object, member);
    return flag;
}

/* "node.id", split in two; NULL if it is not that. */
static GStrv take_address(JsonObject *object, const char *member)
{
    g_autofree char *text = take_string(object, member);
    return text && strchr(text, '.') ? g_strsplit(text, ".", 2) : NULL;
}

static void take_position(JsonObject *object, MienNode *node)
{
    JsonArray *position = mien_json_array(json_object_get_member(object, "position"));
    if (position && json_array_get_length(position) == 2 && mien_json_is_number(json_array_get_element(position, 0)) &&
        mien_json_is_number(json_array_get_element(position, 1))) {
        node->x = json_array_get_double_element(position, 0);
        node->y = json_array_get_double_element(position, 1);
    }
    json_object_remove_member(object, "position");
}

/* These three return what is wrong with the entry, or NULL. */

static const char *read_node(MienGraph *graph, JsonObject *object)
{
    g_autofree char *name = take_string(object, "name");
    g_autofree char *type_id = take_string(object, "type");
    JsonNode *parameters = json_object_get_member(object, "parameters");
    if (!mien_graph_name_is_valid(name) || !type_id)
        return _("it needs a “type”, and a “name” with no dot or equals sign");
    if (mien_graph_node(graph, name))
        return _("an earlier one has the same name");
    if (parameters && !mien_json_object(parameters))
        return _("its “parameters” must be an object");

    MienNode *node = mien_graph_add_node(graph, name, type_id);
    node->label = take_string(object, "label");
    node->bypassed = take_flag(object, "bypassed");
    take_position(object, node);
    if (parameters)
        mien_members_copy(node->parameters, mien_json_object(parameters));
    json_object_remove_member(object, "parameters");
    mien_members_copy(node->extra, object);
    return NULL;
}

static const char *read_wire(MienGraph *graph, JsonObject *object)
{
    g_auto(GStrv) from = take_address(object, "from");
    g_auto(GStrv) to = take_address(object, "to");
    if (!from || !to)
        return _("it needs a “from” and a “to”, each written node.port");
    if (mien_graph_wire_into(graph, to[0], to[1]))
        return _("an earlier wire leads to the same input");
    mien_members_copy(mien_graph_add_wire(graph, from[0], from[1], to[0], to[1])->extra, object);
    return NULL;
}

static const char *read_input(MienGraph *graph, JsonObject *object)
{
    g_autofree char *name = take_string(object, "name");
    g_auto(GStrv) parameter = take_address(object, "parameter");
    if (!mien_graph_name_is_valid(name) || !parameter || !mien_graph_node(graph, parameter[0]))
        return _("it needs a “name”, and a “parameter” of one of the nodes, written node.parameter");
    if (mien_graph_input(graph, name))
        return _("an earlier one has the same name");
    MienExposedInput *input = mien_graph_add_input(graph, name, parameter[0], parameter[1]);
    input->optional = take_flag(object, "optional");
    mien_members_copy(input->extra, object);
    return NULL;
}

static gboolean read_list(MienGraph *graph, JsonObject *root, const char *member,
                          const char *(*read_entry)(MienGraph *, JsonObject *), const char *source, GError **error)
{
    if (!json_object_has_member(root, member))
        return TRUE;
    JsonArray *list = mien_json_array(json_object_get_member(root, member));
    if (!list || json_array_get_length(list) > MOST_ENTRIES)
        return mien_fail(error, MIEN_ERROR_INPUT, _("%s: “%s” must be a list of at most %d entries. Mend the file."),
                         source, member, MOST_ENTRIES);
    for (guint i = 0; i < json_array_get_length(list); i++) {
        JsonObject *entry = mien_json_object(json_array_get_element(list, i));
        const char *fault = entry ? read_entry(graph, entry) : _("it must be an object");
        if (fault)
            return mien_fail(error, MIEN_ERROR_INPUT, _("%s: entry %u of “%s” is wrong: %s. Mend or remove it."),
                             source, i + 1, member, fault);
    }
    json_object_remove_member(root, member);
    return TRUE;
}

static gboolean take_format(JsonObject *root, const char *source, GError **error)
{
    g_autofree char *format = root ? take_string(root, "format") : NULL;
    JsonNode *version = root ? json_object_get_member(root, "version") : NULL;
    if (g_strcmp0(format, FORMAT_NAME) != 0 || !mien_json_is_number(version))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("%s is not a Mien graph: it lacks the “format” and “version” of one. Choose another file."),
                         source);
    if (json_node_get_double(version) > MIEN_GRAPH_FORMAT_VERSION)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("%s was saved by a newer Mien (format %d). Update Mien to open it."), source,
                         (int)MIN(json_node_get_double(version), G_MAXINT));
    json_object_remove_member(root, "version");
    return TRUE;
}

MienGraph *mien_graph_parse(const char *text, const char *source, const char *folder, GError **error)
{
    g_autoptr(JsonNode) json = mien_json_parse(text, source, error);
    JsonObject *root = mien_json_object(json);
    if (!json || !take_format(root, source, error))
        return NULL;
    g_autoptr(MienGraph) graph = mien_graph_new();
    graph->title = take_string(root, "title");
    graph->description = take_string(root, "description");
    if (!read_list(graph, root, "nodes", read_node, source, error) ||
        !read_list(graph, root, "wires", read_wire, source, error) ||
        !read_list(graph, root, "inputs", read_input, source, error))
        return NULL;
    mien_members_copy(graph->extra, root);
    for (guint i = 0; i < graph->nodes->len; i++) {
        MienNode *node = graph->nodes->pdata[i];
        rewrite_paths(node, node->parameters, folder, g_canonicalize_filename);
    }
    return g_steal_pointer(&graph);
}

static JsonObject *add_entry(JsonArray *list)
{
    JsonObject *object = json_object_new();
    json_array_add_object_element(list, object);
    return object;
}

static JsonArray *add_list(JsonObject *object, const char *member)
{
    JsonArray *list = json_array_new();
    json_object_set_array_member(object, member, list);
    return list;
}

static void write_string(JsonObject *object, const char *member, const char *text)
{
    if (text)
        json_object_set_string_member(object, member, text);
}

static void write_address(JsonObject *object, const char *member, const MienAddress *address)
{
    g_autofree char *text = g_strconcat(address->node, ".", address->id, NULL);
    write_string(object, member, text);
}

static void write_extra(JsonObject *object, JsonObject *extra)
{
    g_autoptr(GList) names = json_object_get_members(extra);
    for (GList *name = names; name; name = name->next)
        if (!json_object_has_member(object, name->data))
            mien_members_set(object, name->data, json_object_get_member(extra, name->data));
}

static void write_node(JsonObject *object, const MienNode *node, const char *folder)
{
    write_string(object, "name", node->name);
    write_string(object, "type", node->type_id);
    write_string(object, "label", node->label);
    JsonArray *position = add_list(object, "position");
    json_array_add_double_element(position, node->x);
    json_array_add_double_element(position, node->y);
    if (node->bypassed)
        json_object_set_boolean_member(object, "bypassed", TRUE);
    if (json_object_get_size(node->parameters) > 0) {
        JsonObject *parameters = json_object_new();
        mien_members_copy(parameters, node->parameters);
        if (folder)
            rewrite_paths(node, parameters, folder, mien_path_relative);
        json_object_set_object_member(object, "parameters", parameters);
    }
    write_extra(object, node->extra);
}

char *mien_graph_format(const MienGraph *graph, const char *folder)
{
    g_autoptr(JsonObject) root = json_object_new();
    write_string(root, "format", FORMAT_NAME);
    json_object_set_int_member(root, "version", MIEN_GRAPH_FORMAT_VERSION);
    write_string(root, "title", graph->title);
    write_string(root, "description", graph->description);
    JsonArray *inputs = add_list(root, "inputs"), *nodes = add_list(root, "nodes"), *wires = add_list(root, "wires");
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        JsonObject *object = add_entry(inputs);
        write_string(object, "name", input->name);
        write_address(object, "parameter", &input->parameter);
        if (input->optional)
            json_object_set_boolean_member(object, "optional", TRUE);
        write_extra(object, input->extra);
    }
    for (guint i = 0; i < graph->nodes->len; i++)
        write_node(add_entry(nodes), graph->nodes->pdata[i], folder);
    for (guint i = 0; i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        JsonObject *object = add_entry(wires);
        write_address(object, "from", &wire->from);
        write_address(object, "to", &wire->to);
        write_extra(object, wire->extra);
    }
    write_extra(root, graph->extra);
    g_autoptr(JsonNode) json = json_node_init_object(json_node_alloc(), root);
    return mien_json_format(json);
}

MienGraph *mien_graph_read(const char *path, GError **error)
{
    g_autoptr(GBytes) contents = mien_file_read(path, error);
    if (!contents)
        return NULL;
    g_autofree char *folder = mien_path_folder(path);
    return mien_graph_parse(g_bytes_get_size(contents) ? g_bytes_get_data(contents, NULL) : "", path, folder, error);
}

gboolean mien_graph_write(const MienGraph *graph, const char *path, GError **error)
{
    g_autofree char *folder = mien_path_folder(path);
    char *text = mien_graph_format(graph, folder);
    g_autoptr(GBytes) contents = g_bytes_new_take(text, strlen(text));
    return mien_file_save(path, contents, error);
}
