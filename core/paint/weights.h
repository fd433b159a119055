/* Painted weights as project data. Each layer is one line of bytes, with runs folded:
 *
 *     {"vertices": 1206, "layers": ["0*1200 64 255*5"]} */
#pragma once

#include "core/data/mask.h"

#include <json-glib/json-glib.h>

JsonObject *mien_paint_encode(const MienMask *mask);

/* `data` may be NULL, for nothing painted. Layers that it lacks are empty, and those past `layer_count` are left out.
 */
MienMask *mien_paint_decode(JsonObject *data, const MienMesh *mesh, int layer_count, GError **error);
