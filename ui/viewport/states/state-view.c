#include "ui/viewport/states/state-view.h"

#include "core/view/outlets.h"
#include "ui/viewport/kit.h"

/* The keys 1 to 9, and 0. */
#define KEY_COUNT 10

/* After a stall the face goes on from where it was. */
#define LONGEST_TICK_SECONDS 0.25

#define ORBIT_DEGREES_PER_SECOND 120

G_DEFINE_FINAL_TYPE(MienStateView, mien_state_view, ADW_TYPE_BIN)

static guint moved_signal;

const float *mien_state_view_face(MienStateView *view, const MienMotion *motion)
{
    return motion && view->director->motion == motion ? mien_director_face(view->director) : NULL;
}

static gboolean tick(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
    MienStateView *view = MIEN_STATE_VIEW(widget);
    gint64 now = gdk_frame_clock_get_frame_time(clock);
    float seconds = view->last_tick ? (float)MIN((now - view->last_tick) / 1e6, LONGEST_TICK_SECONDS) : 0;
    view->last_tick = now;
    MienVec2 stick = mien_gamepads_stick(view->gamepads);
    if (stick.x != 0 || stick.y != 0) {
        MienCamera camera = *mien_pane_camera(view->pane);
        mien_camera_orbit(&camera, stick.x * seconds * ORBIT_DEGREES_PER_SECOND,
                          -stick.y * seconds * ORBIT_DEGREES_PER_SECOND);
        mien_pane_set_camera(view->pane, &camera);
    }
    mien_director_advance(view->director, seconds);
    return G_SOURCE_CONTINUE;
}

static void set_paused(MienStateView *view, gboolean paused)
{
    gboolean plays = view->director->motion && !paused;
    view->is_paused = paused;
    gtk_button_set_icon_name(GTK_BUTTON(view->play),
                             paused ? "media-playback-start-symbolic" : "media-playback-pause-symbolic");
    if (plays == (view->tick != 0))
        return;
    if (view->tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(view), view->tick);
    view->tick = plays ? gtk_widget_add_tick_callback(GTK_WIDGET(view), tick, NULL, NULL) : 0;
    view->last_tick = 0;
}

static void pull(MienStateView *view, int trigger)
{
    if (view->director->motion && mien_player_trigger(&view->director->player, trigger))
        set_paused(view, FALSE);
}

/* A trigger's button is lit while the state that it leads to plays, and dim while it would do nothing. */
static void moved(MienStateView *view)
{
    const MienDirector *director = view->director;
    int state = director->player.playing.state, trigger = 0;
    for (GtkWidget *button = gtk_widget_get_first_child(view->triggers); button;
         button = gtk_widget_get_next_sibling(button), trigger++) {
        const MienPlayTransition *way_in = mien_motion_transition(director->motion, MIEN_ANY_STATE, state);
        gboolean is_lit = way_in && way_in->trigger == trigger;
        gboolean is_idle = !is_lit && !mien_play_graph_follow(&director->graph, state, trigger);
        (is_lit ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(button, "playing");
        (is_idle ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(button, "dim-label");
    }
    g_signal_emit(view, moved_signal, 0);
}

static GtkWidget *new_trigger_button(MienStateView *view, int trigger)
{
    const char *name = view->director->motion->trigger_names[trigger];
    const char *pad = mien_gamepads_present(view->gamepads) ? mien_gamepad_button_name(trigger) : NULL;
    g_autofree char *action = g_strdup_printf("states.trigger(%d)", trigger);
    g_autofree char *tooltip = g_strdup_printf(_("Pull the trigger “%s”"), name);
    g_autofree char *key = g_strdup_printf("%d%s%s", (trigger + 1) % KEY_COUNT, pad ? " " : "", pad ? pad : "");
    GtkWidget *button = mien_kit_button("", tooltip, action), *hint = gtk_label_new(key);
    gtk_widget_add_css_class(hint, "hint");
    gtk_widget_set_visible(hint, trigger < KEY_COUNT);
    gtk_button_set_has_frame(GTK_BUTTON(button), TRUE);
    gtk_button_set_child(GTK_BUTTON(button),
                         mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, hint, gtk_label_new(name), NULL));
    return button;
}

static void list_triggers(MienStateView *view)
{
    if (!view->director->motion)
        return;
    mien_remove_children(GTK_BOX(view->triggers));
    for (int trigger = 0; trigger < view->director->motion->trigger_count; trigger++)
        gtk_box_append(GTK_BOX(view->triggers), new_trigger_button(view, trigger));
}

static void update_parts(MienStateView *view)
{
    static const char *const actions[] = {"trigger", "play", "step", "edit", "show"};
    gboolean shows = view->director->motion != NULL, edits = shows && mien_kit_is_on(view->actions, "edit");
    for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
        mien_kit_enable(view->actions, actions[i], shows);
    gtk_widget_set_visible(view->side, shows);
    gtk_widget_set_visible(view->deck, shows);
    gtk_widget_set_visible(view->form, edits);
    gtk_widget_set_visible(view->strip, edits);
    set_paused(view, view->is_paused);
}

/* The node that makes the motion graph: `name`, or the nearest before it. */
static const char *find_keeper(const MienGraph *graph, const char *name)
{
    for (const MienNode *node; name && (node = mien_graph_node(graph, name));
         name = mien_outlet_upstream(graph, name, &mien_motion_type).node)
        if (strcmp(node->type_id, "motion-graph") == 0)
            return name;
    return NULL;
}

void mien_state_view_show(MienStateView *view, MienDocument *document, const char *node, const MienMotion *motion)
{
    if (motion && !view->gamepads) {
        view->gamepads = mien_gamepads_new();
        mien_connect(view->gamepads, "pressed", pull, view);
        mien_connect(view->gamepads, "changed", list_triggers, view);
    }
    gboolean is_new = motion != view->director->motion;
    mien_director_set_motion(view->director, document, motion ? find_keeper(mien_document_graph(document), node) : NULL,
                             motion);
    if (is_new)
        list_triggers(view);
    update_parts(view);
}

static void trigger(GSimpleAction *action, GVariant *number, gpointer data)
{
    pull(data, g_variant_get_int32(number));
}

static void play(GSimpleAction *action, GVariant *unused, gpointer data)
{
    set_paused(data, !((MienStateView *)data)->is_paused);
}

static void step(GSimpleAction *action, GVariant *unused, gpointer data)
{
    MienStateView *view = data;
    set_paused(view, TRUE);
    mien_director_advance(view->director, 1.0 / view->director->motion->frame_rate);
}

static void switch_editing(GSimpleAction *action, GVariant *state, gpointer data)
{
    g_simple_action_set_state(action, state);
    update_parts(data);
}

static void show_state(GSimpleAction *action, GVariant *unused, gpointer data)
{
    MienStateView *view = data;
    /* What has been typed for the state before must go to that one. */
    gtk_widget_grab_focus(GTK_WIDGET(view->pane));
    mien_kit_set_state(view->actions, "edit", g_variant_new_boolean(TRUE));
    view->is_paused = FALSE;
    update_parts(view);
}

static void dispose(GObject *object)
{
    MienStateView *view = MIEN_STATE_VIEW(object);
    mien_director_set_motion(view->director, NULL, NULL, NULL);
    g_clear_object(&view->gamepads);
    G_OBJECT_CLASS(mien_state_view_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_object_unref(MIEN_STATE_VIEW(object)->director);
    G_OBJECT_CLASS(mien_state_view_parent_class)->finalize(object);
}

static void mien_state_view_class_init(MienStateViewClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    moved_signal = mien_signal_new("moved", class, G_TYPE_NONE);
    for (int i = 0; i < KEY_COUNT; i++) {
        g_autofree char *keys = g_strdup_printf("%d|KP_%d", (i + 1) % KEY_COUNT, (i + 1) % KEY_COUNT);
        g_autofree char *action = g_strdup_printf("states.trigger(%d)", i);
        mien_kit_bind(GTK_WIDGET_CLASS(class), keys, action);
    }
    mien_kit_bind(GTK_WIDGET_CLASS(class), "space", "states.play");
    mien_kit_bind(GTK_WIDGET_CLASS(class), "period", "states.step");
    mien_kit_bind(GTK_WIDGET_CLASS(class), "e", "states.edit");
}

static GtkWidget *new_deck(MienStateView *view)
{
    view->play = mien_kit_button("media-playback-pause-symbolic", _("Play or pause (Space)"), "states.play");
    view->triggers = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "triggers", NULL);
    GtkWidget *scrolled =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view->triggers, "vscrollbar-policy", GTK_POLICY_NEVER,
                     "hscrollbar-policy", GTK_POLICY_EXTERNAL, "hexpand", TRUE, NULL);
    GtkWidget *edit =
        mien_kit_toggle(_("Edit States"), _("Edit trims, loops, transitions and triggers (E)"), "states.edit");
    GtkWidget *bar = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", view->play, scrolled, edit, NULL);
    return mien_kit_box(GTK_ORIENTATION_VERTICAL, "deck", bar, view->strip, NULL);
}

static void mien_state_view_init(MienStateView *view)
{
    static const GActionEntry entries[] = {{"trigger", trigger, "i"},
                                           {"play", play},
                                           {"step", step},
                                           {"edit", NULL, NULL, "false", switch_editing},
                                           {"show", show_state}};
    view->actions = mien_kit_add_actions(view, "states", entries, G_N_ELEMENTS(entries));
    view->director = g_object_new(MIEN_TYPE_DIRECTOR, NULL);
    view->diagram = mien_state_diagram_new(view->director);
    view->form = mien_state_form_new(view->director);
    view->strip = mien_clip_strip_new(view->director);
    view->side =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view->diagram, "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
    gtk_widget_add_css_class(view->side, "states");
    view->deck = new_deck(view);
    mien_connect(view->director, "moved", moved, view);
    update_parts(view);
}

GtkWidget *mien_state_view_new(GtkWidget *picture, MienPane *pane)
{
    MienStateView *view = g_object_new(MIEN_TYPE_STATE_VIEW, NULL);
    view->pane = pane;
    GtkWidget *row = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, view->side, picture, view->form, NULL);
    adw_bin_set_child(ADW_BIN(view), mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, row, view->deck, NULL));
    return GTK_WIDGET(view);
}
