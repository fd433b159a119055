/* Bones that the artist keys by hand, for skin that no marker can sit on. They are kept in a node's data parameter:
 *
 *     {"lip_1": {"rest": [x, y, z], "keys": {"smile.00012": [x, y, z]}}}
 *
 * `rest` is a point of the neutral, and a key is how far the bone is from where the markers put it, both in the head's
 * coordinates. A bone eases from key to key, and to nothing at a take's first and last frames unless they have keys. */
#pragma once

#include "core/capture/frame.h"

#include <json-glib/json-glib.h>

#define MIEN_LIP_PARAMETER "bones"

/* Moves the skin of a frame that is not yet shared, and fills in its bones. `bones` may be NULL. The skin at each
 * marker stays where it is. */
gboolean mien_lips_apply(MienCapturedFrame *frame, const MienRig *rig, const MienFootage *footage, JsonObject *bones,
                         float reach_mm, GError **error);

/* How far a bone is moved in the footage's frame, by its key there or by those around it. */
MienVec3 mien_lip_offset(JsonObject *bones, const char *bone, const MienFootage *footage);

/* The frames of a take, as rising ints, in which `bone` has a key; or any bone, for NULL. */
GArray *mien_lip_key_frames(JsonObject *bones, const char *bone, const char *take);

/* These change `bones`. The first returns the new bone's name, and the second removes the key for a NULL `offset`. */
char *mien_lips_add_bone(JsonObject *bones, MienVec3 rest);
void mien_lips_set_key(JsonObject *bones, const char *bone, const char *take, int frame, const MienVec3 *offset);
