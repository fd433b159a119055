/* Rig logic as JSON: ranges and correctives, by name. A rig folder's rig.json, glTF's extras and FBX's user property
 * all hold this one object, which docs/hand-off.md describes. */
#pragma once

#include "core/data/rig.h"
#include "core/io/json-file.h"

/* Adds the members "ranges" and "correctives", each only if the rig has any. */
void mien_rig_logic_store(const MienRig *rig, JsonObject *logic);

/* Adds one corrective. `peak` counts only with one driver. */
void mien_rig_logic_add(JsonObject *logic, const char *name, char *const *drivers, int driver_count, float peak);

/* `flat` has every target of a file as a shape. In the result, those that `logic` names are correctives. `logic` may be
 * NULL, and `path` names its file in errors. */
MienRig *mien_rig_logic_apply(const MienRig *flat, JsonObject *logic, const char *path, GError **error);

/* The weights of the shapes at which a corrective shows in full, and only its drivers act. */
float *mien_rig_logic_full_pose(const MienRig *rig, int corrective);
