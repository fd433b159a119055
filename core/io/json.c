#include "core/io/json.h"

#include "core/io/number.h"

#include <math.h>

/* JSON-GLib recurses, so nesting without a limit would overflow the stack. */
#define DEEPEST_NESTING 200

static gboolean check_nesting(const char *text, const char *path, GError **error)
{
    int depth = 0;
    gboolean quoted = FALSE;
    for (const char *at = text; *at && depth <= DEEPEST_NESTING; at++) {
        if (quoted && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
    }
    if (depth > DEEPEST_NESTING)
        return mien_fail_at(error, path, 0, _("it nests more than %d levels deep. Export it again."), DEEPEST_NESTING);
    return depth <= 0 ||
           mien_fail_at(error, path, 0, _("it is truncated, or lacks a closing bracket or quote. Mend it."));
}

static void note_line(JsonParser *parser, gpointer cause, gpointer line)
{
    *(guint *)line = json_parser_get_current_line(parser);
}

JsonObject *mien_json_parse(const char *text, const char *path, GError **error)
{
    if (!check_nesting(text, path, error))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    guint line = 0;
    g_signal_connect(parser, "error", G_CALLBACK(note_line), &line);
    if (!json_parser_load_from_data(parser, text, -1, NULL)) {
        mien_fail_at(error, path, line, _("this is not valid JSON. Check the commas, quotes and numbers there."));
        return NULL;
    }
    JsonNode *root = json_parser_get_root(parser);
    if (!root || !JSON_NODE_HOLDS_OBJECT(root)) {
        mien_fail_at(error, path, 0, _("it holds no JSON object, {…}. Check that it is the right file."));
        return NULL;
    }
    return json_node_dup_object(root);
}

JsonObject *mien_json_read(const char *path, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    return text ? mien_json_parse(text, path, error) : NULL;
}

static JsonNode *member_of(JsonObject *object, const char *member)
{
    return object ? json_object_get_member(object, member) : NULL;
}

static JsonNode *element_of(JsonArray *array, int index)
{
    return index >= 0 && index < mien_json_length(array) ? json_array_get_element(array, index) : NULL;
}

static JsonObject *as_object(JsonNode *node)
{
    return node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

static const char *as_text(JsonNode *node, const char *fallback)
{
    return node && json_node_get_value_type(node) == G_TYPE_STRING ? json_node_get_string(node) : fallback;
}

static double as_number(JsonNode *node, double fallback)
{
    GType type = node ? json_node_get_value_type(node) : G_TYPE_NONE;
    return type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double(node) : fallback;
}

static int as_index(double number)
{
    return number >= 0 && number <= G_MAXINT && number == floor(number) ? (int)number : -1;
}

JsonObject *mien_json_object(JsonObject *object, const char *member)
{
    return as_object(member_of(object, member));
}

JsonArray *mien_json_array(JsonObject *object, const char *member)
{
    JsonNode *node = member_of(object, member);
    return node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
}

const char *mien_json_text(JsonObject *object, const char *member, const char *fallback)
{
    return as_text(member_of(object, member), fallback);
}

double mien_json_number(JsonObject *object, const char *member, double fallback)
{
    return as_number(member_of(object, member), fallback);
}

int mien_json_index(JsonObject *object, const char *member, int fallback)
{
    return as_index(mien_json_number(object, member, fallback));
}

int mien_json_length(JsonArray *array)
{
    return array ? (int)json_array_get_length(array) : 0;
}

JsonObject *mien_json_object_at(JsonArray *array, int index)
{
    return as_object(element_of(array, index));
}

const char *mien_json_text_at(JsonArray *array, int index, const char *fallback)
{
    return as_text(element_of(array, index), fallback);
}

double mien_json_number_at(JsonArray *array, int index, double fallback)
{
    return as_number(element_of(array, index), fallback);
}

int mien_json_index_at(JsonArray *array, int index)
{
    return as_index(mien_json_number_at(array, index, -1));
}

void mien_json_append_text(GString *json, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_c(json, '"');
    for (const char *at = valid; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(json, '\\');
        if ((guint8)*at < ' ')
            g_string_append_printf(json, "\\u%04x", *at);
        else
            g_string_append_c(json, *at);
    }
    g_string_append_c(json, '"');
}

void mien_json_append_floats(GString *json, const float *numbers, int count)
{
    g_string_append_c(json, '[');
    for (int i = 0; i < count; i++) {
        g_string_append(json, i > 0 ? ", " : "");
        mien_append_float(json, numbers[i]);
    }
    g_string_append_c(json, ']');
}

void mien_json_append_names(GString *json, char *const *names, int count)
{
    g_string_append_c(json, '[');
    for (int i = 0; i < count; i++) {
        g_string_append(json, i > 0 ? ", " : "");
        mien_json_append_text(json, names[i]);
    }
    g_string_append_c(json, ']');
}
