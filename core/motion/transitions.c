/* The transitions of a motion graph, their triggers, and the states that they reach. */
#include "core/motion/building.h"

#include "core/io/json-file.h"
#include "core/motion/suggest.h"

static const char *name_of(const MienMotion *motion, int state)
{
    return state == MIEN_ANY_STATE ? NULL : motion->state_names[state];
}

static int add_trigger(MienMotion *motion, const char *name)
{
    int trigger = mien_names_find(motion->trigger_names, motion->trigger_count, name);
    if (trigger >= 0)
        return trigger;
    motion->trigger_names[motion->trigger_count] = g_strdup(name);
    return motion->trigger_count++;
}

/* The first state may be entered anywhere in its loop, but an expression must be seen to come. */
static MienPlayState entries_of(const MienMotion *motion, int state)
{
    MienPlayState clip = motion->states[state];
    const MienStateDetails *details = &motion->details[state];
    if (state == motion->start && details->loops)
        return (MienPlayState){clip.first, MAX(details->loop_last - 1, clip.first)};
    return mien_clip_opening(motion, clip);
}

static MienPlayState pin_or(const MienBuilding *building, int state, JsonObject *edit, const char *member,
                            MienPlayState suggested)
{
    return mien_member_index(edit, member, -1) < 0
               ? suggested
               : mien_building_pin(building, state, edit, member, building->motion->states[state]);
}

static void warn_if_shadowed(const MienBuilding *building, const MienPlayTransition *added)
{
    const MienMotion *motion = building->motion;
    for (const MienPlayTransition *other = motion->transitions; other < added; other++)
        if (other->trigger == added->trigger && other->from == added->from && added->from != MIEN_ANY_STATE &&
            added->trigger != MIEN_NO_TRIGGER)
            mien_progress_warn(building->progress,
                               _("From “%s”, the trigger “%s” leads to “%s”, so never to “%s”. Rename one of them."),
                               motion->state_names[added->from], motion->trigger_names[added->trigger],
                               motion->state_names[other->to], motion->state_names[added->to]);
}

/* Only a state that plays once has an exit, to be left at with no trigger. */
static void add_transition(const MienBuilding *building, int from, int to)
{
    MienMotion *motion = building->motion;
    JsonObject *edit = mien_motion_edits_transition(building->edits, name_of(motion, from), name_of(motion, to));
    const char *trigger = mien_member_text(edit, "trigger", from == MIEN_ANY_STATE ? name_of(motion, to) : "");
    if (mien_motion_edit_flag(edit, "removed", FALSE) || mien_motion_transition(motion, from, to) ||
        (!*trigger && (from == MIEN_ANY_STATE || from == to || motion->details[from].loops)))
        return;
    float seconds = (float)mien_member_number(edit, "seconds", building->blend_seconds);
    MienPlayState entries = pin_or(building, to, edit, "entry", entries_of(motion, to));
    MienPlayTransition *added = &motion->transitions[motion->transition_count++];
    *added = (MienPlayTransition){from, to, MIEN_NO_TRIGGER, 0, entries.first, entries.last, seconds};
    if (*trigger) {
        added->trigger = add_trigger(motion, trigger);
        warn_if_shadowed(building, added);
        return;
    }
    MienJoinSearch search = {motion->states[from], motion->states[to],
                             pin_or(building, from, edit, "exit", mien_clip_closing(motion, motion->states[from])),
                             entries, mien_building_frames(building, seconds)};
    MienJoin join = mien_suggest_join(motion, &search);
    added->exit = join.exit;
    added->entry_first = added->entry_last = join.entry;
}

static int find_edited(const MienBuilding *building, const char *name)
{
    const MienMotion *motion = building->motion;
    int state = mien_names_find(motion->state_names, motion->state_count, name);
    if (state < 0 && !mien_motion_edits_state(building->edits, name))
        mien_progress_warn(building->progress,
                           _("A transition is left out, since there is no state “%s”. Check its name in the edits."),
                           name);
    return state;
}

static void add_edited(const MienBuilding *building, JsonObject *edit)
{
    const char *from_name = mien_member_text(edit, "from", NULL);
    int from = from_name ? find_edited(building, from_name) : MIEN_ANY_STATE;
    int to = find_edited(building, mien_member_text(edit, "to", ""));
    if (to >= 0 && (from >= 0 || !from_name))
        add_transition(building, from, to);
}

/* Not if an earlier exit, or another transition with the same trigger, always comes first. */
static gboolean can_be_taken(const MienMotion *motion, const MienPlayTransition *transition, int from)
{
    if (transition->trigger == MIEN_NO_TRIGGER)
        return transition == mien_motion_way_out(motion, from);
    MienPlayGraph graph = mien_motion_graph(motion);
    return transition == mien_play_graph_follow(&graph, from, transition->trigger);
}

static void mark_reachable(MienMotion *motion, int state)
{
    motion->details[state].is_reachable = TRUE;
    for (int i = 0; i < motion->transition_count; i++) {
        const MienPlayTransition *transition = &motion->transitions[i];
        if (!motion->details[transition->to].is_reachable && can_be_taken(motion, transition, state))
            mark_reachable(motion, transition->to);
    }
}

static void add_ending(const MienBuilding *building, int state)
{
    MienMotion *motion = building->motion;
    const MienStateDetails *details = &motion->details[state];
    MienJoin loop = {details->loop_last, details->loop_first};
    float seconds = fminf(building->blend_seconds, (float)mien_loop_longest_blend(loop) / motion->frame_rate);
    if (details->loops)
        motion->transitions[motion->transition_count++] =
            (MienPlayTransition){state, state, MIEN_NO_TRIGGER, loop.exit, loop.entry, loop.entry, seconds};
    else if (!mien_motion_way_out(motion, state))
        add_transition(building, state, motion->start);
}

void mien_building_add_transitions(const MienBuilding *building)
{
    MienMotion *motion = building->motion;
    JsonArray *edited = mien_member_array(building->edits, "transitions");
    gsize most = 2 * (gsize)motion->state_count + mien_element_count(edited);
    motion->transitions = g_new0(MienPlayTransition, most);
    motion->trigger_names = g_new0(char *, most + 1);
    add_transition(building, MIEN_ANY_STATE, motion->start);
    for (int state = 0; state < motion->state_count; state++)
        add_transition(building, MIEN_ANY_STATE, state);
    for (int i = 0; i < mien_element_count(edited); i++)
        add_edited(building, mien_element_object(edited, i));
    for (int state = 0; state < motion->state_count; state++)
        add_ending(building, state);
    mark_reachable(motion, motion->start);
    for (int state = 0; state < motion->state_count; state++)
        if (!motion->details[state].is_reachable)
            mien_progress_warn(building->progress,
                               _("The state “%s” is unreachable: nothing leads to it from “%s”. Give it a trigger of "
                                 "its own, or a transition from a state that is reached."),
                               motion->state_names[state], motion->state_names[motion->start]);
}
