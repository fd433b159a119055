/* Parameter values. They are JSON: a boolean, a number, a string (text, a path or a choice's id) or an object. */
#pragma once

#include "core/graph/graph.h"

JsonNode *mien_parameter_default(const MienParameter *parameter);

/* The node's value, or the default if it has none or one that fails mien_parameter_check(). A new reference. */
JsonNode *mien_parameter_value(const MienNode *node, const MienParameter *parameter);

/* Whether `value` is of the parameter's kind and within its range. */
gboolean mien_parameter_check(const MienParameter *parameter, JsonNode *value, GError **error);

/* A checked value from text typed on a command line. A relative path is taken from the working folder. */
JsonNode *mien_parameter_parse(const MienParameter *parameter, const char *text, GError **error);

/* Text that mien_parameter_parse() reads back. */
char *mien_parameter_format(const MienParameter *parameter, JsonNode *value);

/* The index of the choice with that id, or -1. */
int mien_parameter_choice(const MienParameter *parameter, const char *id);
