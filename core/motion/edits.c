#include "core/motion/edits.h"

#include "core/base/suggest.h"
#include "core/io/json-file.h"

#define MOST_SECONDS 60

typedef enum { TEXT, FLAG, FRAME, SECONDS, OBJECT, ARRAY } Kind;

typedef struct {
    const char *name;
    Kind kind;
} Member;

static const Member graph_members[] = {{"start", TEXT}, {"states", OBJECT}, {"transitions", ARRAY}, {0}};
static const Member state_members[] = {{"take", TEXT},        {"first", FRAME},     {"last", FRAME},   {"loop", FLAG},
                                       {"loop_first", FRAME}, {"loop_last", FRAME}, {"removed", FLAG}, {0}};
static const Member transition_members[] = {{"from", TEXT},   {"to", TEXT},         {"trigger", TEXT}, {"exit", FRAME},
                                            {"entry", FRAME}, {"seconds", SECONDS}, {"removed", FLAG}, {0}};

/* NULL if the member is of its kind, or else what it should be. */
static const char *wanted_kind(JsonObject *object, const Member *member)
{
    JsonNode *node = json_object_get_member(object, member->name);
    double seconds = mien_member_number(object, member->name, -1);
    switch (member->kind) {
    case TEXT:
        return mien_json_string(node) ? NULL : _("text");
    case FLAG:
        return mien_json_is_boolean(node) ? NULL : _("true or false");
    case FRAME:
        return mien_member_index(object, member->name, -1) >= 0 ? NULL : _("a frame's number, from 0");
    case SECONDS:
        return seconds >= 0 && seconds <= MOST_SECONDS ? NULL : _("a number of seconds, from 0 to 60");
    case OBJECT:
        return mien_json_object(node) ? NULL : _("an object");
    default:
        return mien_json_array(node) ? NULL : _("a list");
    }
}

static gboolean check_members(JsonObject *object, const Member *members, const char *place, GError **error)
{
    if (!object)
        return mien_fail(error, MIEN_ERROR_INPUT, _("In the edits, “%s” must be %s."), place, _("an object"));
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (const Member *member = members; member->name; member++) {
        g_ptr_array_add(known, (gpointer)member->name);
        const char *wanted = json_object_has_member(object, member->name) ? wanted_kind(object, member) : NULL;
        if (wanted)
            return mien_fail(error, MIEN_ERROR_INPUT, _("In the edits, “%s” of “%s” must be %s."), member->name, place,
                             wanted);
    }
    g_autoptr(GList) names = json_object_get_members(object);
    for (GList *name = names; name; name = name->next)
        if (!g_ptr_array_find_with_equal_func(known, name->data, g_str_equal, NULL)) {
            g_autofree char *suggestion = mien_suggest(name->data, known);
            return mien_fail(error, MIEN_ERROR_INPUT, _("In the edits, “%s” cannot have “%s”. %s"), place,
                             (const char *)name->data, suggestion);
        }
    return TRUE;
}

gboolean mien_motion_edits_check(JsonObject *edits, GError **error)
{
    if (edits && !check_members(edits, graph_members, "edits", error))
        return FALSE;
    JsonObject *states = mien_member_object(edits, "states");
    g_autoptr(GList) names = states ? json_object_get_members(states) : NULL;
    for (GList *name = names; name; name = name->next)
        if (!check_members(mien_member_object(states, name->data), state_members, name->data, error))
            return FALSE;
    JsonArray *transitions = mien_member_array(edits, "transitions");
    for (int i = 0; i < mien_element_count(transitions); i++) {
        g_autofree char *place = g_strdup_printf("transitions[%d]", i);
        if (!check_members(mien_element_object(transitions, i), transition_members, place, error))
            return FALSE;
        if (!json_object_has_member(mien_element_object(transitions, i), "to"))
            return mien_fail(error, MIEN_ERROR_INPUT, _("In the edits, “%s” needs a state as its “to”."), place);
    }
    return TRUE;
}

JsonObject *mien_motion_edits_state(JsonObject *edits, const char *state)
{
    return mien_member_object(mien_member_object(edits, "states"), state);
}

static gboolean has_text(JsonObject *object, const char *member, const char *text)
{
    return g_strcmp0(mien_member_text(object, member, NULL), text) == 0;
}

JsonObject *mien_motion_edits_transition(JsonObject *edits, const char *from, const char *to)
{
    JsonArray *transitions = mien_member_array(edits, "transitions");
    for (int i = 0; i < mien_element_count(transitions); i++) {
        JsonObject *transition = mien_element_object(transitions, i);
        if (has_text(transition, "from", from) && has_text(transition, "to", to))
            return transition;
    }
    return NULL;
}

gboolean mien_motion_edit_flag(JsonObject *edit, const char *member, gboolean fallback)
{
    JsonNode *node = edit ? json_object_get_member(edit, member) : NULL;
    return mien_json_is_boolean(node) ? json_node_get_boolean(node) : fallback;
}

JsonObject *mien_motion_edits_copy(JsonObject *edits)
{
    g_autoptr(JsonNode) node = edits ? json_node_init_object(json_node_alloc(), edits) : NULL;
    g_autofree char *text = node ? mien_json_format(node) : NULL;
    JsonObject *copy = text ? mien_json_parse_object(text, "edits", NULL) : NULL;
    return copy ? copy : json_object_new();
}

static JsonObject *ensure_object(JsonObject *object, const char *member)
{
    JsonObject *found = mien_member_object(object, member);
    return found ? found : mien_member_add_object(object, member);
}

JsonObject *mien_motion_edits_ensure_state(JsonObject *edits, const char *state)
{
    return ensure_object(ensure_object(edits, "states"), state);
}

JsonObject *mien_motion_edits_ensure_transition(JsonObject *edits, const char *from, const char *to)
{
    JsonObject *transition = mien_motion_edits_transition(edits, from, to);
    if (transition)
        return transition;
    transition = mien_element_add_object(mien_member_ensure_array(edits, "transitions"));
    if (from)
        json_object_set_string_member(transition, "from", from);
    json_object_set_string_member(transition, "to", to);
    return transition;
}

void mien_motion_edits_forget_state(JsonObject *edits, const char *state)
{
    JsonArray *transitions = mien_member_array(edits, "transitions");
    for (int i = mien_element_count(transitions) - 1; i >= 0; i--) {
        JsonObject *transition = mien_element_object(transitions, i);
        if (has_text(transition, "from", state) || has_text(transition, "to", state))
            json_array_remove_element(transitions, i);
    }
    if (mien_motion_edits_state(edits, state))
        json_object_remove_member(mien_member_object(edits, "states"), state);
    if (has_text(edits, "start", state))
        json_object_remove_member(edits, "start");
}
