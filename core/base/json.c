#include "core/base/json.h"

#include <math.h>

/* JSON-GLib's parser recurses without a limit. */
#define DEEPEST_NESTING 64
/* It takes over 100 bytes for each value, and aborts when memory runs out. */
#define MOST_VALUES 4000000
#define LINE_WIDTH 120

static gboolean holds(JsonNode *node, GType type)
{
    return node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

gboolean mien_json_is_number(JsonNode *node)
{
    return holds(node, G_TYPE_INT64) || holds(node, G_TYPE_DOUBLE);
}

gboolean mien_json_is_boolean(JsonNode *node)
{
    return holds(node, G_TYPE_BOOLEAN);
}

const char *mien_json_string(JsonNode *node)
{
    return holds(node, G_TYPE_STRING) ? json_node_get_string(node) : NULL;
}

JsonObject *mien_json_object(JsonNode *node)
{
    return node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

JsonArray *mien_json_array(JsonNode *node)
{
    return node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
}

static gboolean check_limits(const char *text, const char *source, GError **error)
{
    int depth = 0, values = 0;
    char quote = 0;
    for (const char *c = text; *c; c++) {
        if (quote && *c == '\\' && c[1])
            c++;
        else if (quote)
            quote = *c == quote ? 0 : quote;
        else if (*c == '"' || *c == '\'')
            quote = *c;
        else if ((*c == ',' || *c == '[' || *c == '{') && ++values > MOST_VALUES)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("%s holds more than %d values. Check that it is the right file."), source, MOST_VALUES);
        else if (*c == '[' || *c == '{')
            depth++;
        else if ((*c == ']' || *c == '}') && depth > 0 && --depth == 0 && c[1 + strspn(c + 1, " \t\r\n")])
            /* JSON-GLib would keep only the last of several documents. */
            return mien_fail(error, MIEN_ERROR_INPUT, _("%s goes on after its JSON has ended. Check its brackets."),
                             source);
        if (depth > DEEPEST_NESTING)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("%s nests more than %d levels deep. Check that it is the right file."), source,
                             DEEPEST_NESTING);
    }
    return (depth == 0 && !quote) ||
           mien_fail(
               error, MIEN_ERROR_INPUT,
               _("%s is cut short, or is not JSON: a bracket or a quote is never closed. Mend it, or copy it again."),
               source);
}

static void note_error_line(JsonParser *parser, gpointer error, guint *line)
{
    *line = json_parser_get_current_line(parser);
}

JsonNode *mien_json_parse(const char *text, const char *source, GError **error)
{
    if (g_str_has_prefix(text, "\xEF\xBB\xBF"))
        text += 3;
    if (!check_limits(text, source, error))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    guint line = 1;
    g_signal_connect(parser, "error", G_CALLBACK(note_error_line), &line);
    if (!json_parser_load_from_data(parser, text, -1, NULL) || !json_parser_get_root(parser)) {
        mien_fail(error, MIEN_ERROR_INPUT, _("%s:%u: this is not valid JSON. Mend that line, or choose another file."),
                  source, MAX(line, 1));
        return NULL;
    }
    return json_parser_steal_root(parser);
}

char *mien_format_number(char buffer[G_ASCII_DTOSTR_BUF_SIZE], double number)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
        if (g_ascii_strtod(g_ascii_formatd(buffer, G_ASCII_DTOSTR_BUF_SIZE, formats[i], number), NULL) == number)
            break;
    return buffer;
}

static void append_string(GString *out, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_c(out, '"');
    for (const char *c = valid; *c; c++) {
        if (*c == '"' || *c == '\\')
            g_string_append_printf(out, "\\%c", *c);
        else if (*c == '\n')
            g_string_append(out, "\\n");
        else if ((guchar)*c < ' ')
            g_string_append_printf(out, "\\u%04x", *c);
        else
            g_string_append_c(out, *c);
    }
    g_string_append_c(out, '"');
}

static void append_scalar(GString *out, JsonNode *node)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    if (holds(node, G_TYPE_STRING))
        append_string(out, json_node_get_string(node));
    else if (holds(node, G_TYPE_BOOLEAN))
        g_string_append(out, json_node_get_boolean(node) ? "true" : "false");
    else if (holds(node, G_TYPE_INT64))
        g_string_append_printf(out, "%" G_GINT64_FORMAT, json_node_get_int(node));
    else if (holds(node, G_TYPE_DOUBLE) && isfinite(json_node_get_double(node)))
        g_string_append(out, mien_format_number(buffer, json_node_get_double(node)));
    else
        g_string_append(out, "null");
}

#define ON_ONE_LINE (-1)

static void append_node(GString *out, JsonNode *node, int depth);

static void break_line(GString *out, int depth)
{
    if (depth != ON_ONE_LINE)
        g_string_append_printf(out, "\n%*s", 2 * depth, "");
}

static void append_container(GString *out, JsonNode *node, int depth)
{
    JsonObject *object = mien_json_object(node);
    g_autoptr(GList) entries =
        object ? json_object_get_members(object) : json_array_get_elements(json_node_get_array(node));
    int inner = depth == ON_ONE_LINE ? ON_ONE_LINE : depth + 1;
    g_string_append_c(out, object ? '{' : '[');
    for (GList *entry = entries; entry; entry = entry->next) {
        if (entry != entries)
            g_string_append(out, depth == ON_ONE_LINE ? ", " : ",");
        break_line(out, inner);
        if (object) {
            append_string(out, entry->data);
            g_string_append(out, ": ");
        }
        append_node(out, object ? json_object_get_member(object, entry->data) : entry->data, inner);
    }
    if (entries)
        break_line(out, depth);
    g_string_append_c(out, object ? '}' : ']');
}

static void append_node(GString *out, JsonNode *node, int depth)
{
    JsonArray *array = mien_json_array(node);
    if (!array && !mien_json_object(node)) {
        append_scalar(out, node);
        return;
    }
    gboolean numbers =
        array && json_array_get_length(array) > 0 && mien_json_is_number(json_array_get_element(array, 0));
    if (numbers || depth == ON_ONE_LINE) {
        append_container(out, node, ON_ONE_LINE);
        return;
    }
    /* The two outer levels always break, so that adding an entry changes one line. */
    gsize start = out->len;
    if (depth >= 2) {
        append_container(out, node, ON_ONE_LINE);
        const char *line = memrchr(out->str, '\n', start);
        if (out->str + out->len - line <= LINE_WIDTH)
            return;
        g_string_truncate(out, start);
    }
    append_container(out, node, depth);
}

char *mien_json_format(JsonNode *node)
{
    GString *out = g_string_new(NULL);
    append_node(out, node, 0);
    g_string_append_c(out, '\n');
    return g_string_free(out, FALSE);
}
