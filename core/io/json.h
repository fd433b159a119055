/* JSON from files that cannot be trusted: the getters accept NULL, and give NULL or a fallback for a wrong type. */
#pragma once

#include "core/io/text.h"

#include <json-glib/json-glib.h>

/* The object that `text` holds. `path` names it in errors. */
JsonObject *mien_json_parse(const char *text, const char *path, GError **error);
JsonObject *mien_json_read(const char *path, GError **error);

JsonObject *mien_json_object(JsonObject *object, const char *member);
JsonArray *mien_json_array(JsonObject *object, const char *member);
const char *mien_json_text(JsonObject *object, const char *member, const char *fallback);
double mien_json_number(JsonObject *object, const char *member, double fallback);

/* A count, an offset or an index: a whole number that fits an int. -1 for any other number. */
int mien_json_index(JsonObject *object, const char *member, int fallback);

int mien_json_length(JsonArray *array);
JsonObject *mien_json_object_at(JsonArray *array, int index);
const char *mien_json_text_at(JsonArray *array, int index, const char *fallback);
double mien_json_number_at(JsonArray *array, int index, double fallback);
int mien_json_index_at(JsonArray *array, int index);

/* Appends a quoted and escaped string. */
void mien_json_append_text(GString *json, const char *text);

/* Appends an array of numbers, on one line. */
void mien_json_append_floats(GString *json, const float *numbers, int count);

/* Appends an array of strings, on one line. */
void mien_json_append_names(GString *json, char *const *names, int count);
