/* What the artist can do in the keyer. */
#include "ui/viewport/keying/keyer-private.h"

#include "core/base/json.h"
#include "ui/viewport/kit.h"

#define MOVE_GESTURE "key-bone"

/* An arrow key moves a bone by this many of the picture's pixels. */
#define NUDGE_PIXELS 0.5f

gboolean mien_keyer_find_bone(const MienKeyer *keyer, const char *bone, MienVec2 *place)
{
    MienVec3 point;
    if (!keyer->plate || !mien_plate_find_bone(keyer->plate, mien_keyer_bones(keyer), bone, &point))
        return FALSE;
    *place = mien_plate_project(keyer->plate, point);
    return TRUE;
}

gboolean mien_keyer_has_key(const MienKeyer *keyer, const char *bone)
{
    const MienFootage *footage = keyer->plate->footage;
    g_autoptr(GArray) frames = mien_lip_key_frames(mien_keyer_bones(keyer), bone, footage->take);
    for (guint i = 0; i < frames->len; i++)
        if (g_array_index(frames, int, i) == footage->frame)
            return TRUE;
    return FALSE;
}

/* A graph's JSON is sealed, so edits go to a copy. */
static JsonNode *copy_bones(const MienKeyer *keyer)
{
    JsonObject *bones = mien_keyer_bones(keyer);
    g_autoptr(JsonNode) sealed = bones ? json_node_init_object(json_node_alloc(), bones) : NULL;
    g_autofree char *text = sealed ? json_to_string(sealed, FALSE) : g_strdup("{}");
    return json_from_string(text, NULL);
}

static void commit(MienKeyer *keyer, JsonNode *bones, const char *label, const char *gesture)
{
    g_autofree char *node = g_strdup(keyer->node);
    MienEdit edit = {MIEN_EDIT_SET_PARAMETER, .node = node, .id = MIEN_LIP_PARAMETER, .value = bones};
    mien_document_edit(keyer->document, label, gesture, &edit, 1, NULL);
}

static void set_key(MienKeyer *keyer, const MienVec3 *offset, const char *gesture)
{
    const MienFootage *footage = keyer->plate->footage;
    g_autoptr(JsonNode) bones = copy_bones(keyer);
    mien_lips_set_key(json_node_get_object(bones), keyer->bone, footage->take, footage->frame, offset);
    commit(keyer, bones, offset ? _("Key Bone") : _("Remove Key"), gesture);
}

void mien_keyer_add_bone(MienKeyer *keyer, MienVec2 place)
{
    MienVec3 rest;
    if (!keyer->plate || !mien_plate_pick(keyer->plate, place, &rest))
        return;
    g_autoptr(JsonNode) bones = copy_bones(keyer);
    g_free(keyer->bone);
    keyer->bone = mien_lips_add_bone(json_node_get_object(bones), rest);
    commit(keyer, bones, _("Add Bone"), NULL);
}

void mien_keyer_move_bone(MienKeyer *keyer, MienVec2 place)
{
    if (!mien_keyer_find_bone(keyer, keyer->bone, &(MienVec2){0}))
        return;
    MienVec3 offset = mien_plate_key_for(keyer->plate, mien_keyer_bones(keyer), keyer->bone, place);
    g_autofree char *gesture = g_strconcat(MOVE_GESTURE, keyer->bone, keyer->item, NULL);
    set_key(keyer, &offset, gesture);
}

static void add_in_the_middle(GSimpleAction *action, GVariant *unused, gpointer keyer)
{
    mien_keyer_add_bone(keyer, MIEN_KEYER(keyer)->middle);
}

static void key(GSimpleAction *action, GVariant *unused, gpointer data)
{
    MienKeyer *keyer = data;
    MienVec3 offset = mien_lip_offset(mien_keyer_bones(keyer), keyer->bone, keyer->plate->footage);
    set_key(keyer, &offset, NULL);
}

static void remove_key(GSimpleAction *action, GVariant *unused, gpointer keyer)
{
    set_key(keyer, NULL, NULL);
}

static void remove_bone(GSimpleAction *action, GVariant *unused, gpointer data)
{
    MienKeyer *keyer = data;
    g_autoptr(JsonNode) bones = copy_bones(keyer);
    json_object_remove_member(json_node_get_object(bones), keyer->bone);
    commit(keyer, bones, _("Remove Bone"), NULL);
}

/* With no bone chosen, it moves the view, whose middle is where Enter adds one. */
static void nudge(GSimpleAction *action, GVariant *direction, gpointer data)
{
    const float steps_across = 60;
    MienKeyer *keyer = data;
    int x, y;
    g_variant_get(direction, "(ii)", &x, &y);
    MienVec2 place;
    if (mien_keyer_find_bone(keyer, keyer->bone, &place))
        mien_keyer_move_bone(keyer, (MienVec2){place.x + NUDGE_PIXELS * x, place.y + NUDGE_PIXELS * y});
    else
        keyer->middle = (MienVec2){keyer->middle.x + x * keyer->span / steps_across,
                                   keyer->middle.y + y * keyer->span / steps_across};
    mien_keyer_refresh(keyer);
}

/* A step of 0 chooses none. */
static void choose_bone(GSimpleAction *action, GVariant *step, gpointer data)
{
    MienKeyer *keyer = data;
    const MienLocators *bones = keyer->plate ? keyer->plate->frame->bones : NULL;
    int count = bones && g_variant_get_int32(step) != 0 ? bones->count : 0;
    int index = count > 0 && keyer->bone ? mien_locators_find(bones, keyer->bone) + g_variant_get_int32(step) : 0;
    mien_replace_text(&keyer->bone, count > 0 ? bones->names[(index + 2 * count) % count] : NULL);
    mien_keyer_refresh(keyer);
}

static void step_frame(GSimpleAction *action, GVariant *step, gpointer data)
{
    MienKeyer *keyer = data;
    if (keyer->plate)
        mien_keyer_go_to(keyer, keyer->plate->footage->frame + g_variant_get_int32(step));
}

/* To the next key of the chosen bone or of any, or else to that end of the take. */
static void seek_key(GSimpleAction *action, GVariant *direction, gpointer data)
{
    MienKeyer *keyer = data;
    if (!keyer->plate)
        return;
    const MienFootage *footage = keyer->plate->footage;
    gboolean has_bone = mien_keyer_find_bone(keyer, keyer->bone, &(MienVec2){0}),
             forwards = g_variant_get_int32(direction) > 0;
    g_autoptr(GArray) frames =
        mien_lip_key_frames(mien_keyer_bones(keyer), has_bone ? keyer->bone : NULL, footage->take);
    int target = forwards ? footage->frame_count - 1 : 0;
    for (guint i = 0; i < frames->len; i++) {
        int frame = g_array_index(frames, int, i);
        if (forwards ? frame > footage->frame && frame < target : frame < footage->frame)
            target = frame;
    }
    mien_keyer_go_to(keyer, target);
}

static void next_camera(GSimpleAction *action, GVariant *unused, gpointer data)
{
    MienKeyer *keyer = data;
    if (keyer->plate)
        gtk_drop_down_set_selected(GTK_DROP_DOWN(keyer->cameras),
                                   (keyer->plate->camera + 1) % keyer->plate->footage->camera_count);
}

static void frame_face(GSimpleAction *action, GVariant *unused, gpointer keyer)
{
    MIEN_KEYER(keyer)->span = 0;
    mien_keyer_refresh(keyer);
}

static void switch_mesh(GSimpleAction *action, GVariant *state, gpointer keyer)
{
    g_simple_action_set_state(action, state);
    mien_keyer_refresh(keyer);
}

void mien_keyer_add_commands(MienKeyer *keyer)
{
    static const GActionEntry entries[] = {
        {"add", add_in_the_middle},
        {"key", key},
        {"remove-key", remove_key},
        {"remove-bone", remove_bone},
        {"nudge", nudge, "(ii)"},
        {"bone", choose_bone, "i"},
        {"step", step_frame, "i"},
        {"seek", seek_key, "i"},
        {"camera", next_camera},
        {"frame", frame_face},
        {"mesh", NULL, NULL, "true", switch_mesh},
    };
    keyer->actions = mien_kit_add_actions(keyer, "keyer", entries, G_N_ELEMENTS(entries));
}

void mien_keyer_bind_keys(GtkWidgetClass *class)
{
    static const char *const keys[][2] = {
        {"Return", "keyer.add"},
        {"k", "keyer.key"},
        {"Delete|BackSpace", "keyer.remove-key"},
        {"<Shift>Delete", "keyer.remove-bone"},
        {"Left", "keyer.nudge((-1, 0))"},
        {"Right", "keyer.nudge((1, 0))"},
        {"Up", "keyer.nudge((0, -1))"},
        {"Down", "keyer.nudge((0, 1))"},
        {"bracketleft", "keyer.bone(-1)"},
        {"bracketright", "keyer.bone(1)"},
        {"Escape", "keyer.bone(0)"},
        {"comma", "keyer.step(-1)"},
        {"period", "keyer.step(1)"},
        {"less", "keyer.seek(-1)"},
        {"greater", "keyer.seek(1)"},
        {"c", "keyer.camera"},
        {"f|Home", "keyer.frame"},
        {"w", "keyer.mesh"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        mien_kit_bind(class, keys[i][0], keys[i][1]);
}
