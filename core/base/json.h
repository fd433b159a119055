/* JSON text in and out, over JSON-GLib's values. */
#pragma once

#include "core/base/error.h"

#include <json-glib/json-glib.h>

/* Parses UTF-8 text. `source` names it in errors. */
JsonNode *mien_json_parse(const char *text, const char *source, GError **error);

/* Text made for diffs, with a final newline: members keep their order, numbers are as short as reads back exactly,
 * and small inner objects and arrays stay on one line. Numbers that are not finite become null. */
char *mien_json_format(JsonNode *node);

/* The shortest locale-free text that reads back as `number`. Returns `buffer`. */
char *mien_format_number(char buffer[G_ASCII_DTOSTR_BUF_SIZE], double number);

/* Each accepts NULL. */
gboolean mien_json_is_number(JsonNode *node);
gboolean mien_json_is_boolean(JsonNode *node);

/* NULL unless the node is of that kind. */
const char *mien_json_string(JsonNode *node);
JsonObject *mien_json_object(JsonNode *node);
JsonArray *mien_json_array(JsonNode *node);
