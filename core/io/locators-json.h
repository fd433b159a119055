/* Locators in JSON: {"name": {"x": …, "y": …, "z": …}}. */
#pragma once

#include "core/data/mesh.h"
#include "core/io/json-file.h"

#define MIEN_LOCATORS_SUFFIX ".locators.json"

MienLocators *mien_locators_read(const char *path, GError **error);
GBytes *mien_locators_encode(const MienLocators *locators);
JsonObject *mien_locators_to_json(const MienLocators *locators);

/* One locator's {"x": …, "y": …, "z": …}. `name` and `source` are for errors. */
gboolean mien_locator_parse(JsonNode *node, const char *name, const char *source, MienVec3 *point, GError **error);

/* Lays `placed` (which may be NULL) over the locators of a mesh that is not yet shared; a null member removes one.
 * `source` names the object in errors. */
gboolean mien_locators_place(MienMesh *mesh, JsonObject *placed, const char *source, GError **error);
