/* A rig's joints and their skin weights, as the "joints" of a rig folder's rig.json. */
#pragma once

#include "core/data/rig.h"
#include "core/io/json-file.h"

/* Adds the member, if the rig has joints. */
void mien_joints_store(const MienRig *rig, JsonObject *owner);

/* Gives them to a rig that is not yet shared, if `owner` has any. `path` names its file in errors. */
gboolean mien_joints_restore(MienRig *rig, JsonObject *owner, const char *path, GError **error);
