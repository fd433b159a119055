/* The states of a motion graph: which there are, which comes first, their trims and their loops. */
#include "core/motion/building.h"

#include "core/io/json-file.h"
#include "core/motion/gauges.h"
#include "core/motion/suggest.h"

MienPlayState mien_building_pin(const MienBuilding *building, int state, JsonObject *edit, const char *member,
                                MienPlayState range)
{
    int origin = mien_motion_origin(building->motion, state), wanted = mien_member_index(edit, member, -1);
    if (wanted < 0)
        return range;
    int frame = CLAMP(wanted, range.first - origin, range.last - origin);
    const MienCapturedTake *take = &building->motion->takes[building->motion->details[state].take];
    /* Loops and joins just follow a trim that passes them. */
    if (wanted >= take->frame_count || (frame != wanted && strcmp(member, "last") == 0))
        mien_progress_warn(building->progress,
                           _("In “%s”, “%s” is frame %d, but must be from %d to %d. Frame %d is used: edit it again."),
                           building->motion->state_names[state], member, wanted, range.first - origin,
                           range.last - origin, frame);
    return (MienPlayState){origin + frame, origin + frame};
}

static void add_state(const MienBuilding *building, const char *name)
{
    MienMotion *motion = building->motion;
    JsonObject *edit = mien_motion_edits_state(building->edits, name);
    const char *take_name = mien_member_text(edit, "take", name);
    int take = mien_names_find(motion->take_names, motion->take_count, take_name);
    if (mien_motion_edit_flag(edit, "removed", FALSE))
        return;
    if (take < 0) {
        mien_progress_warn(building->progress,
                           _("The state “%s” is left out, since there is no take “%s”. Bring the take back, or reset "
                             "the edits."),
                           name, take_name);
        return;
    }
    int state = motion->state_count++, origin = motion->takes[take].first_frame;
    motion->state_names[state] = g_strdup(name);
    motion->details[state].take = take;
    MienPlayState *clip = &motion->states[state];
    *clip = (MienPlayState){origin, origin + motion->takes[take].frame_count - 1};
    clip->first = mien_building_pin(building, state, edit, "first", *clip).first;
    clip->last = mien_building_pin(building, state, edit, "last", *clip).last;
}

static void list_states(const MienBuilding *building)
{
    MienMotion *motion = building->motion;
    JsonObject *edited = mien_member_object(building->edits, "states");
    g_autoptr(GList) names = edited ? json_object_get_members(edited) : NULL;
    gsize most = motion->take_count + g_list_length(names);
    motion->state_names = g_new0(char *, most + 1);
    motion->states = g_new0(MienPlayState, most);
    motion->details = g_new0(MienStateDetails, most);
    for (int take = 0; take < motion->take_count; take++)
        add_state(building, motion->take_names[take]);
    for (GList *name = names; name; name = name->next)
        if (mien_names_find(motion->take_names, motion->take_count, name->data) < 0)
            add_state(building, name->data);
}

static int choose_start(const MienBuilding *building)
{
    const MienMotion *motion = building->motion;
    const char *name = mien_member_text(building->edits, "start", NULL);
    int start = name ? mien_names_find(motion->state_names, motion->state_count, name) : -1;
    if (name && start < 0)
        mien_progress_warn(building->progress, _("There is no state “%s” to start in. Choose another."), name);
    return start >= 0 ? start : mien_suggest_rest(motion, motion->state_names, motion->states, motion->state_count);
}

/* A suggested trim never cuts off a frame that an edit names. */
static void keep_frame(const MienMotion *motion, int state, JsonObject *edit, const char *member, MienPlayState *trim)
{
    MienPlayState clip = motion->states[state];
    int origin = mien_motion_origin(motion, state), named = mien_member_index(edit, member, -1);
    if (named < 0)
        return;
    int frame = origin + CLAMP(named, clip.first - origin, clip.last - origin);
    *trim = (MienPlayState){MIN(trim->first, frame), MAX(trim->last, frame)};
}

static void trim_state(const MienBuilding *building, int state, JsonObject *edit, gboolean keeps_end)
{
    MienMotion *motion = building->motion;
    MienPlayState trim = mien_suggest_trim(motion, motion->states[state], keeps_end);
    static const char *const members[] = {"first", "last", "loop_first", "loop_last"};
    for (gsize i = 0; i < G_N_ELEMENTS(members); i++)
        keep_frame(motion, state, edit, members[i], &trim);
    JsonArray *transitions = mien_member_array(building->edits, "transitions");
    for (int i = 0; i < mien_element_count(transitions); i++) {
        JsonObject *transition = mien_element_object(transitions, i);
        if (g_strcmp0(mien_member_text(transition, "from", NULL), motion->state_names[state]) == 0)
            keep_frame(motion, state, transition, "exit", &trim);
        if (g_strcmp0(mien_member_text(transition, "to", NULL), motion->state_names[state]) == 0)
            keep_frame(motion, state, transition, "entry", &trim);
    }
    motion->states[state] = trim;
}

static void find_loop(const MienBuilding *building, int state, JsonObject *edit)
{
    MienMotion *motion = building->motion;
    MienPlayState clip = motion->states[state];
    MienJoinSearch search = {clip, clip, .blend_frames = mien_building_frames(building, building->blend_seconds)};
    search.entries = mien_building_pin(building, state, edit, "loop_first", clip);
    search.exits =
        mien_building_pin(building, state, edit, "loop_last", (MienPlayState){search.entries.first, clip.last});
    MienJoin loop = mien_suggest_loop(motion, &search);
    motion->details[state].loop_first = loop.entry;
    motion->details[state].loop_last = loop.exit;
}

static gboolean has_edited_exit(const MienBuilding *building, int state)
{
    const MienMotion *motion = building->motion;
    for (int other = 0; other < motion->state_count; other++) {
        JsonObject *edit =
            mien_motion_edits_transition(building->edits, motion->state_names[state], motion->state_names[other]);
        if (edit && other != state && !mien_motion_edit_flag(edit, "removed", FALSE) &&
            !*mien_member_text(edit, "trigger", ""))
            return TRUE;
    }
    return FALSE;
}

gboolean mien_building_add_states(const MienBuilding *building, GError **error)
{
    MienMotion *motion = building->motion;
    list_states(building);
    if (motion->state_count == 0)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The edits leave no state. Reset them."));
    motion->start = choose_start(building);
    g_autofree float *rest = mien_motion_mean(motion, motion->states[motion->start]);
    for (int state = 0; state < motion->state_count; state++) {
        if (!mien_progress_step(building->progress, (double)state / motion->state_count, error))
            return FALSE;
        JsonObject *edit = mien_motion_edits_state(building->edits, motion->state_names[state]);
        gboolean would_loop = state == motion->start || !mien_clip_returns(motion, motion->states[state], rest);
        motion->details[state].loops =
            mien_motion_edit_flag(edit, "loop", would_loop && !has_edited_exit(building, state));
        if (state != motion->start)
            trim_state(building, state, edit, would_loop);
        find_loop(building, state, edit);
    }
    return TRUE;
}
