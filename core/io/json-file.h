/* JSON data files. They cannot be trusted, so the getters accept NULL, and give NULL or a fallback for a wrong type. */
#pragma once

#include "core/base/json.h"
#include "core/io/text.h"

/* The object that `text` holds. `path` names it in errors. */
JsonObject *mien_json_parse_object(const char *text, const char *path, GError **error);
JsonObject *mien_json_read_object(const char *path, GError **error);

GBytes *mien_json_encode_object(JsonObject *object);

JsonObject *mien_member_object(JsonObject *object, const char *member);
JsonArray *mien_member_array(JsonObject *object, const char *member);
const char *mien_member_text(JsonObject *object, const char *member, const char *fallback);
double mien_member_number(JsonObject *object, const char *member, double fallback);

/* A count, an offset or an index: a whole number that fits an int. -1 for any other number. */
int mien_member_index(JsonObject *object, const char *member, int fallback);

int mien_element_count(JsonArray *array);
JsonObject *mien_element_object(JsonArray *array, int index);
const char *mien_element_text(JsonArray *array, int index, const char *fallback);
double mien_element_number(JsonArray *array, int index, double fallback);
int mien_element_index(JsonArray *array, int index);

/* Each adds an empty member or element to fill in, which its parent holds. The array is made only if it is missing. */
JsonObject *mien_member_add_object(JsonObject *object, const char *member);
JsonArray *mien_member_ensure_array(JsonObject *object, const char *member);
JsonObject *mien_element_add_object(JsonArray *array);

/* Floats are written with the fewest digits that read back the same. */
void mien_member_set_float(JsonObject *object, const char *member, float number);
JsonArray *mien_json_floats(const float *numbers, int count);
JsonArray *mien_json_names(char *const *names, int count);
