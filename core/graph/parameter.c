#include "core/graph/parameter.h"

#include "core/base/json.h"
#include "core/base/suggest.h"

#include <math.h>

static JsonNode *new_string(const char *text)
{
    return json_node_init_string(json_node_alloc(), text);
}

JsonNode *mien_parameter_default(const MienParameter *parameter)
{
    switch (parameter->kind) {
    case MIEN_PARAMETER_BOOLEAN:
        return json_node_init_boolean(json_node_alloc(), parameter->initial != 0);
    case MIEN_PARAMETER_INTEGER:
        return json_node_init_int(json_node_alloc(), (gint64)parameter->initial);
    case MIEN_PARAMETER_NUMBER:
        return json_node_init_double(json_node_alloc(), parameter->initial);
    case MIEN_PARAMETER_CHOICE:
        return new_string(parameter->choices[(int)parameter->initial].id);
    case MIEN_PARAMETER_DATA: {
        g_autoptr(JsonObject) empty = json_object_new();
        return json_node_init_object(json_node_alloc(), empty);
    }
    default:
        return new_string(parameter->initial_text ? parameter->initial_text : "");
    }
}

JsonNode *mien_parameter_value(const MienNode *node, const MienParameter *parameter)
{
    JsonNode *value = json_object_get_member(node->parameters, parameter->id);
    return value && mien_parameter_check(parameter, value, NULL) ? json_node_ref(value)
                                                                 : mien_parameter_default(parameter);
}

int mien_parameter_choice(const MienParameter *parameter, const char *id)
{
    for (int i = 0; parameter->choices[i].id; i++)
        if (g_strcmp0(parameter->choices[i].id, id) == 0)
            return i;
    return -1;
}

static gboolean check_number(const MienParameter *parameter, JsonNode *value, GError **error)
{
    gboolean whole = parameter->kind == MIEN_PARAMETER_INTEGER;
    double number = mien_json_is_number(value) ? json_node_get_double(value) : NAN;
    if (number >= parameter->minimum && number <= parameter->maximum && (!whole || number == floor(number)))
        return TRUE;
    char low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];
    return mien_fail(
        error, MIEN_ERROR_USAGE,
        whole ? _("“%s” must be a whole number from %s to %s.") : _("“%s” must be a number from %s to %s."),
        parameter->id, mien_format_number(low, parameter->minimum), mien_format_number(high, parameter->maximum));
}

static gboolean check_choice(const MienParameter *parameter, JsonNode *value, GError **error)
{
    const char *id = mien_json_string(value);
    if (mien_parameter_choice(parameter, id) >= 0)
        return TRUE;
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (const MienChoice *choice = parameter->choices; choice->id; choice++)
        g_ptr_array_add(ids, (gpointer)choice->id);
    g_autofree char *suggestion = mien_suggest(id ? id : "", ids);
    return mien_fail(error, MIEN_ERROR_USAGE, _("“%s” has no such choice. %s"), parameter->id, suggestion);
}

gboolean mien_parameter_check(const MienParameter *parameter, JsonNode *value, GError **error)
{
    switch (parameter->kind) {
    case MIEN_PARAMETER_BOOLEAN:
        return mien_json_is_boolean(value) ||
               mien_fail(error, MIEN_ERROR_USAGE, _("“%s” must be true or false."), parameter->id);
    case MIEN_PARAMETER_INTEGER:
    case MIEN_PARAMETER_NUMBER:
        return check_number(parameter, value, error);
    case MIEN_PARAMETER_CHOICE:
        return check_choice(parameter, value, error);
    case MIEN_PARAMETER_DATA:
        return mien_json_object(value) ||
               mien_fail(error, MIEN_ERROR_USAGE, _("“%s” must be a JSON object."), parameter->id);
    default:
        return (mien_json_string(value) && g_utf8_validate(mien_json_string(value), -1, NULL)) ||
               mien_fail(error, MIEN_ERROR_USAGE, _("“%s” must be text, in UTF-8."), parameter->id);
    }
}

/* Text that is not of the parameter's kind stays a string, for mien_parameter_check() to refuse. */
static JsonNode *interpret(const MienParameter *parameter, const char *text, GError **error)
{
    static const char *const yes[] = {"true", "yes", "on", "1", NULL}, *const no[] = {"false", "no", "off", "0", NULL};
    g_autofree char *lower = g_ascii_strdown(text, -1);
    char *end;
    double number = g_ascii_strtod(text, &end);
    gboolean numeric = *text && !*end;

    if (parameter->kind == MIEN_PARAMETER_BOOLEAN && (g_strv_contains(yes, lower) || g_strv_contains(no, lower)))
        return json_node_init_boolean(json_node_alloc(), g_strv_contains(yes, lower));
    if (parameter->kind == MIEN_PARAMETER_INTEGER && numeric && fabs(number) <= G_MAXINT && number == floor(number))
        return json_node_init_int(json_node_alloc(), (gint64)number);
    if (parameter->kind == MIEN_PARAMETER_NUMBER && numeric)
        return json_node_init_double(json_node_alloc(), number);
    if (parameter->kind == MIEN_PARAMETER_DATA)
        return mien_json_parse(text, parameter->id, error);
    if (parameter->kind == MIEN_PARAMETER_PATH && *text) {
        g_autofree char *absolute = g_canonicalize_filename(text, NULL);
        return new_string(absolute);
    }
    return new_string(text);
}

JsonNode *mien_parameter_parse(const MienParameter *parameter, const char *text, GError **error)
{
    g_autoptr(JsonNode) value = interpret(parameter, text, error);
    return value && mien_parameter_check(parameter, value, error) ? g_steal_pointer(&value) : NULL;
}

char *mien_parameter_format(const MienParameter *parameter, JsonNode *value)
{
    if (mien_json_string(value))
        return g_strdup(mien_json_string(value));
    return parameter->kind == MIEN_PARAMETER_DATA ? json_to_string(value, FALSE) : g_strchomp(mien_json_format(value));
}
