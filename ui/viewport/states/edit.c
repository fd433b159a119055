/* The director's edits. Each changes the node's data parameter "edits"; the motion that comes of it arrives later. */
#include "ui/viewport/states/director.h"

#include "core/io/json-file.h"
#include "core/motion/edits.h"
#include "ui/common/objects.h"

#define PARAMETER "edits"

static const char *const handle_members[MIEN_HANDLE_COUNT] = {"first",     "last", "loop_first",
                                                              "loop_last", "exit", "entry"};

static const MienNode *find_keeper(const MienDirector *director)
{
    return director->node ? mien_graph_node(mien_document_graph(director->document), director->node) : NULL;
}

static JsonObject *begin(const MienDirector *director)
{
    const MienNode *node = find_keeper(director);
    return mien_motion_edits_copy(node ? mien_member_object(node->parameters, PARAMETER) : NULL);
}

/* Steps in a row that change the same `member` of the same selection become one; NULL never merges. */
static void commit(const MienDirector *director, JsonObject *edits, const char *label, const char *member)
{
    if (!find_keeper(director))
        return;
    g_autoptr(JsonNode) value = json_node_init_object(json_node_alloc(), edits);
    g_autofree char *node = g_strdup(director->node);
    g_autofree char *gesture = member ? g_strjoin("\n", node, member, director->state_name, director->to, NULL) : NULL;
    MienEdit edit = {MIEN_EDIT_SET_PARAMETER, .node = node, .id = PARAMETER, .value = value};
    mien_document_edit(director->document, label, gesture, &edit, 1, NULL);
}

static JsonObject *state_edit(const MienDirector *director, JsonObject *edits)
{
    return mien_motion_edits_ensure_state(edits, director->state_name);
}

static JsonObject *transition_edit(const MienDirector *director, JsonObject *edits)
{
    return director->to ? mien_motion_edits_ensure_transition(edits, director->state_name, director->to)
                        : mien_motion_edits_ensure_transition(edits, NULL, director->state_name);
}

MienHandlePlace mien_director_handle(const MienDirector *director, MienHandle handle)
{
    const MienMotion *motion = director->motion;
    const MienPlayTransition *transition = mien_director_transition(director);
    int state = handle == MIEN_HANDLE_ENTRY && transition ? transition->to : director->state;
    const MienStateDetails *details = &motion->details[state];
    MienPlayState clip = motion->states[state];
    int origin = mien_motion_origin(motion, state), end = origin + motion->takes[details->take].frame_count - 1;
    gboolean has_exit = transition && transition->trigger == MIEN_NO_TRIGGER;
    const MienHandlePlace places[MIEN_HANDLE_COUNT] = {
        {TRUE, origin, clip.first, origin, clip.last},
        {TRUE, origin, clip.last, clip.first, end},
        {details->loops, origin, details->loop_first, clip.first, MAX(details->loop_last - 1, clip.first)},
        {details->loops, origin, details->loop_last, MIN(details->loop_first + 1, clip.last), clip.last},
        {has_exit, origin, has_exit ? transition->exit : clip.last, clip.first, clip.last},
        {transition != NULL, origin, transition ? transition->entry_first : clip.first, clip.first, clip.last},
    };
    return places[handle];
}

void mien_director_move_handle(MienDirector *director, MienHandle handle, int frame, gboolean merge)
{
    static const char *const labels[] = {N_("Trim Clip"), N_("Change Loop"), N_("Change Transition")};
    g_autoptr(JsonObject) edits = begin(director);
    JsonObject *edit = handle < MIEN_HANDLE_EXIT ? state_edit(director, edits) : transition_edit(director, edits);
    json_object_set_int_member(edit, handle_members[handle], frame - mien_director_handle(director, handle).origin);
    /* The other end of a range would be suggested anew, and jump. */
    MienHandlePlace other = mien_director_handle(director, handle ^ 1);
    if (handle < MIEN_HANDLE_EXIT && !json_object_has_member(edit, handle_members[handle ^ 1]))
        json_object_set_int_member(edit, handle_members[handle ^ 1], other.frame - other.origin);
    commit(director, edits, _(labels[handle / 2]), merge ? handle_members[handle] : NULL);
}

void mien_director_set_loop(MienDirector *director, gboolean loops)
{
    g_autoptr(JsonObject) edits = begin(director);
    json_object_set_boolean_member(state_edit(director, edits), "loop", loops);
    commit(director, edits, _("Change Loop"), NULL);
}

void mien_director_set_start(MienDirector *director)
{
    g_autoptr(JsonObject) edits = begin(director);
    json_object_set_string_member(edits, "start", director->state_name);
    commit(director, edits, _("Change First State"), NULL);
}

static const char *take_name(const MienDirector *director)
{
    return director->motion->take_names[director->motion->details[director->state].take];
}

static gboolean is_take(const MienDirector *director, const char *name)
{
    return mien_names_find(director->motion->take_names, director->motion->take_count, name) >= 0;
}

/* The name of a take whose state was removed brings that back. */
void mien_director_add_state(MienDirector *director, const char *name)
{
    g_autoptr(JsonObject) edits = begin(director);
    mien_motion_edits_forget_state(edits, name);
    if (!is_take(director, name))
        json_object_set_string_member(mien_motion_edits_ensure_state(edits, name), "take", take_name(director));
    commit(director, edits, _("Add State"), NULL);
    mien_replace_text(&director->state_name, name);
    mien_replace_text(&director->to, NULL);
}

void mien_director_remove_state(MienDirector *director)
{
    g_autoptr(JsonObject) edits = begin(director);
    mien_motion_edits_forget_state(edits, director->state_name);
    if (is_take(director, director->state_name))
        json_object_set_boolean_member(state_edit(director, edits), "removed", TRUE);
    commit(director, edits, _("Remove State"), NULL);
}

void mien_director_reset_state(MienDirector *director)
{
    g_autoptr(JsonObject) edits = begin(director);
    mien_motion_edits_forget_state(edits, director->state_name);
    if (!is_take(director, director->state_name))
        json_object_set_string_member(state_edit(director, edits), "take", take_name(director));
    commit(director, edits, _("Reset State"), NULL);
}

void mien_director_add_transition(MienDirector *director, int from, int to)
{
    const MienMotion *motion = director->motion;
    gboolean is_from_any = from == MIEN_ANY_STATE;
    mien_director_select(director, is_from_any ? to : from, is_from_any ? NULL : motion->state_names[to]);
    if (mien_director_transition(director))
        return;
    g_autoptr(JsonObject) edits = begin(director);
    JsonObject *edit = transition_edit(director, edits);
    json_object_remove_member(edit, "removed");
    json_object_remove_member(edit, "trigger");
    /* A state that loops should go on doing so until it is told. */
    if (!is_from_any && motion->details[from].loops)
        json_object_set_string_member(edit, "trigger", motion->state_names[to]);
    commit(director, edits, _("Add Transition"), NULL);
}

void mien_director_remove_transition(MienDirector *director)
{
    g_autoptr(JsonObject) edits = begin(director);
    json_object_set_boolean_member(transition_edit(director, edits), "removed", TRUE);
    commit(director, edits, _("Remove Transition"), NULL);
}

void mien_director_set_trigger(MienDirector *director, const char *trigger)
{
    g_autoptr(JsonObject) edits = begin(director);
    JsonObject *edit = transition_edit(director, edits);
    if (!json_object_has_member(edit, "removed") && g_strcmp0(mien_member_text(edit, "trigger", NULL), trigger) == 0)
        return;
    json_object_remove_member(edit, "removed");
    json_object_set_string_member(edit, "trigger", trigger);
    commit(director, edits, _("Change Trigger"), NULL);
}

void mien_director_set_blend(MienDirector *director, double seconds)
{
    g_autoptr(JsonObject) edits = begin(director);
    mien_member_set_float(transition_edit(director, edits), "seconds", (float)seconds);
    commit(director, edits, _("Change Transition"), "seconds");
}
