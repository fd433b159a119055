#include "core/io/json-file.h"

#include "core/io/number.h"

#include <math.h>

JsonObject *mien_json_parse_object(const char *text, const char *path, GError **error)
{
    g_autoptr(JsonNode) root = mien_json_parse(text, path, error);
    if (root && !mien_json_object(root))
        mien_fail_at(error, path, 0, _("it holds no JSON object, {…}. Check that it is the right file."));
    return mien_json_object(root) ? json_node_dup_object(root) : NULL;
}

JsonObject *mien_json_read_object(const char *path, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    return text ? mien_json_parse_object(text, path, error) : NULL;
}

GBytes *mien_json_encode_object(JsonObject *object)
{
    g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
    char *text = mien_json_format(root);
    return g_bytes_new_take(text, strlen(text));
}

static JsonNode *member_of(JsonObject *object, const char *member)
{
    return object ? json_object_get_member(object, member) : NULL;
}

static JsonNode *element_of(JsonArray *array, int index)
{
    return index >= 0 && index < mien_element_count(array) ? json_array_get_element(array, index) : NULL;
}

static const char *as_text(JsonNode *node, const char *fallback)
{
    return mien_json_string(node) ? mien_json_string(node) : fallback;
}

static double as_number(JsonNode *node, double fallback)
{
    return mien_json_is_number(node) ? json_node_get_double(node) : fallback;
}

static int as_index(double number)
{
    return number >= 0 && number <= G_MAXINT && number == floor(number) ? (int)number : -1;
}

JsonObject *mien_member_object(JsonObject *object, const char *member)
{
    return mien_json_object(member_of(object, member));
}

JsonArray *mien_member_array(JsonObject *object, const char *member)
{
    return mien_json_array(member_of(object, member));
}

const char *mien_member_text(JsonObject *object, const char *member, const char *fallback)
{
    return as_text(member_of(object, member), fallback);
}

double mien_member_number(JsonObject *object, const char *member, double fallback)
{
    return as_number(member_of(object, member), fallback);
}

int mien_member_index(JsonObject *object, const char *member, int fallback)
{
    return as_index(mien_member_number(object, member, fallback));
}

int mien_element_count(JsonArray *array)
{
    return array ? (int)json_array_get_length(array) : 0;
}

JsonObject *mien_element_object(JsonArray *array, int index)
{
    return mien_json_object(element_of(array, index));
}

const char *mien_element_text(JsonArray *array, int index, const char *fallback)
{
    return as_text(element_of(array, index), fallback);
}

double mien_element_number(JsonArray *array, int index, double fallback)
{
    return as_number(element_of(array, index), fallback);
}

int mien_element_index(JsonArray *array, int index)
{
    return as_index(mien_element_number(array, index, -1));
}

JsonObject *mien_member_add_object(JsonObject *object, const char *member)
{
    JsonObject *added = json_object_new();
    json_object_set_object_member(object, member, added);
    return added;
}

JsonArray *mien_member_ensure_array(JsonObject *object, const char *member)
{
    if (!mien_member_array(object, member))
        json_object_set_array_member(object, member, json_array_new());
    return mien_member_array(object, member);
}

JsonObject *mien_element_add_object(JsonArray *array)
{
    JsonObject *added = json_object_new();
    json_array_add_object_element(array, added);
    return added;
}

/* The double that prints as the float's own shortest text. */
static double widen(float number)
{
    g_autoptr(GString) text = g_string_new(NULL);
    mien_append_float(text, number);
    return g_ascii_strtod(text->str, NULL);
}

void mien_member_set_float(JsonObject *object, const char *member, float number)
{
    json_object_set_double_member(object, member, widen(number));
}

JsonArray *mien_json_floats(const float *numbers, int count)
{
    JsonArray *array = json_array_sized_new(count);
    for (int i = 0; i < count; i++)
        json_array_add_double_element(array, widen(numbers[i]));
    return array;
}

JsonArray *mien_json_names(char *const *names, int count)
{
    JsonArray *array = json_array_sized_new(count);
    for (int i = 0; i < count; i++)
        json_array_add_string_element(array, names[i]);
    return array;
}
