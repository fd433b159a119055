/* What the artist has changed of a suggested motion graph, as the JSON object that a project keeps:
 *
 *     {"start": "idle",
 *      "states": {"smile": {"first": 4, "loop": true}, "wink": {"take": "talk", "first": 80, "last": 95}},
 *      "transitions": [{"to": "wink", "trigger": "flirt"}, {"from": "wink", "to": "smile", "seconds": 0.3}]}
 *
 * Whatever it leaves out is suggested. Frames are counted within their take. A transition is known by its two states,
 * and one with no "from" is from any state. Every function accepts NULL for no edits. */
#pragma once

#include "core/base/json.h"

/* Fails for a member that is unknown or of the wrong kind. */
gboolean mien_motion_edits_check(JsonObject *edits, GError **error);

/* Each gives NULL if nothing of it is edited. `from` is NULL for any state. */
JsonObject *mien_motion_edits_state(JsonObject *edits, const char *state);
JsonObject *mien_motion_edits_transition(JsonObject *edits, const char *from, const char *to);

/* A boolean member of an edit, or `fallback`. */
gboolean mien_motion_edit_flag(JsonObject *edit, const char *member, gboolean fallback);

/* A deep copy, to change with the functions below. */
JsonObject *mien_motion_edits_copy(JsonObject *edits);

/* The edit of a state or a transition, which is added if there is none. */
JsonObject *mien_motion_edits_ensure_state(JsonObject *edits, const char *state);
JsonObject *mien_motion_edits_ensure_transition(JsonObject *edits, const char *from, const char *to);

/* Drops every edit that names the state. */
void mien_motion_edits_forget_state(JsonObject *edits, const char *state);
