/* The viewer's commands: their actions, keys and buttons. */
#include "ui/viewport/viewer-private.h"

#include "ui/viewport/kit.h"

/* The share of the width that a key moves the wipe by. */
#define WIPE_STEP 0.05f

gboolean mien_viewer_offers(const MienViewer *viewer, MienMode mode)
{
    const MienSubject *subject = viewer->loader.subject;
    if (!subject || !viewer->evaluation)
        return FALSE;
    MienOutlet colours = mien_outlet_colours(mien_evaluation_graph(viewer->evaluation), viewer->loader.node);
    return mien_mode_suits(mode, subject, colours.node != NULL);
}

static void choose_mode(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienViewer *viewer = data;
    int mode = g_variant_get_int32(state);
    if (mode < 0 || mode >= MIEN_MODE_COUNT || !mien_viewer_offers(viewer, mode))
        return;
    const MienValue *value = viewer->loader.subject->pieces[MIEN_ROLE_VALUE]->value;
    g_hash_table_insert(viewer->modes, (gpointer)value->type, GINT_TO_POINTER(mode));
    mien_viewer_load(viewer);
    mien_viewer_present(viewer);
}

static void choose_output(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienViewer *viewer = data;
    viewer->output = g_variant_get_int32(state);
    mien_viewer_load(viewer);
}

static void switch_look(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienViewer *viewer = data;
    g_simple_action_set_state(action, state);
    viewer->look.wireframe = mien_kit_is_on(viewer->actions, "wireframe");
    viewer->look.neutral = mien_kit_is_on(viewer->actions, "neutral");
    viewer->look.head_still = !mien_kit_is_on(viewer->actions, "head");
    if (viewer->look.neutral && !(viewer->wants & MIEN_WANT_NEUTRAL))
        mien_viewer_load(viewer);
    mien_viewer_present(viewer);
}

static void switch_placing(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienViewer *viewer = data;
    g_autofree char *unsolved = mien_viewer_unsolved_item(viewer);
    if (unsolved)
        mien_replace_text(&viewer->item, unsolved);
    viewer->is_placing = g_variant_get_boolean(state);
    gtk_widget_grab_focus(GTK_WIDGET(viewer));
    mien_viewer_load(viewer);
}

static void frame_all(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienViewer *viewer = data;
    if (viewer->is_placing) {
        mien_placer_frame(viewer->placer);
        return;
    }
    g_clear_pointer(&viewer->staged, mien_model_release);
    mien_viewer_present(viewer);
    mien_pane_frame(viewer->pane);
}

/* The next of 0.05, 0.1, 0.2, 0.5 … 10. */
static float step_range(float range, int direction)
{
    static const float ranges[] = {0.05f, 0.1f, 0.2f, 0.5f, 1, 2, 5, 10};
    int index = 0, last = G_N_ELEMENTS(ranges) - 1;
    while (index < last && ranges[index] < range)
        index++;
    return ranges[CLAMP(index + direction, 0, last)];
}

/* Whatever the view has one of: a brush's radius, a heat map's range or a wipe's place. */
static void adjust(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienViewer *viewer = data;
    int direction = g_variant_get_int32(parameter);
    if (mien_paint_bar_mask(viewer->paint_bar))
        mien_paint_bar_resize(viewer->paint_bar, direction);
    else if (viewer->look.mode == MIEN_MODE_HEAT)
        viewer->look.heat_range_mm = step_range(viewer->look.heat_range_mm, direction);
    else if (viewer->look.mode == MIEN_MODE_WIPE)
        viewer->look.wipe = mien_clamp(viewer->look.wipe + direction * WIPE_STEP, 0, 1);
    mien_viewer_present(viewer);
}

static void step_item(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_filmstrip_step(((MienViewer *)data)->filmstrip, g_variant_get_int32(parameter));
}

static void step_lighting(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_light_panel_step(((MienViewer *)data)->lights);
}

static void play(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienTimeline *timeline = ((MienViewer *)data)->timeline;
    mien_timeline_set_playing(timeline, !mien_timeline_is_playing(timeline));
}

static void step_frame(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienTimeline *timeline = ((MienViewer *)data)->timeline;
    mien_timeline_set_playing(timeline, FALSE);
    mien_timeline_set_frame(timeline, mien_timeline_frame(timeline) + g_variant_get_int32(parameter));
}

static void mark(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_viewer_toggle_mark(data);
}

static void seek(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_viewer_seek_mark(data, g_variant_get_int32(parameter));
}

void mien_viewer_bind_keys(GtkWidgetClass *class)
{
    static const char *const keys[][2] = {
        {"f|Home", "viewer.frame"},
        {"w", "viewer.wireframe"},
        {"b", "viewer.neutral"},
        {"l", "viewer.locators"},
        {"s", "viewer.shapes"},
        {"i", "viewer.lights"},
        {"o", "viewer.lighting"},
        {"bracketleft", "viewer.adjust(-1)"},
        {"bracketright", "viewer.adjust(1)"},
        {"Page_Up", "viewer.item(-1)"},
        {"Page_Down", "viewer.item(1)"},
        {"space", "viewer.play"},
        {"comma", "viewer.step(-1)"},
        {"period", "viewer.step(1)"},
        {"less", "viewer.seek(-1)"},
        {"greater", "viewer.seek(1)"},
        {"m", "viewer.mark"},
        {"h", "viewer.head"},
        {"x", "paint.erase"},
        {"y", "paint.symmetry"},
        {"Delete|BackSpace", "links.delete"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        mien_kit_bind(class, keys[i][0], keys[i][1]);
    for (int mode = 0; mode < MIEN_MODE_COUNT; mode++) {
        g_autofree char *key = g_strdup_printf("%d", (mode + 1) % 10),
                        *action = g_strdup_printf("viewer.mode(%d)", mode);
        mien_kit_bind(class, key, action);
    }
}

static void set_menu(GtkWidget *button, GMenu *menu, const char *label)
{
    gtk_widget_set_visible(button, g_menu_model_get_n_items(G_MENU_MODEL(menu)) > 1);
    if (label && g_strcmp0(label, gtk_menu_button_get_label(GTK_MENU_BUTTON(button))) != 0)
        gtk_menu_button_set_label(GTK_MENU_BUTTON(button), label);
    g_object_set_data_full(G_OBJECT(button), "menu", g_object_ref(menu), g_object_unref);
}

/* A menu's widgets are slow to make, so that waits until it is opened. */
static void open_menu(GtkMenuButton *button, gpointer unused)
{
    gtk_menu_button_set_menu_model(button, g_object_get_data(G_OBJECT(button), "menu"));
}

static void add_choice(GMenu *menu, const char *label, const char *action, int target, const char *key)
{
    g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
    g_menu_item_set_action_and_target(item, action, "i", target);
    if (key)
        g_menu_item_set_attribute(item, "accel", "s", key);
    g_menu_append_item(menu, item);
}

static void update_menus(MienViewer *viewer)
{
    g_autoptr(GMenu) modes = g_menu_new(), outputs = g_menu_new();
    for (int mode = 0; mode < MIEN_MODE_COUNT; mode++)
        if (mien_viewer_offers(viewer, mode))
            add_choice(modes, _(mien_modes[mode].label), "viewer.mode", mode,
                       (char[]){(char)('0' + (mode + 1) % 10), '\0'});
    set_menu(viewer->mode_button, modes, _(mien_modes[viewer->look.mode].label));
    mien_kit_set_state(viewer->actions, "mode", g_variant_new_int32(viewer->look.mode));

    for (int i = 0; viewer->node && !viewer->is_placing; i++) {
        MienOutlet outlet = mien_outlet_at(mien_evaluation_graph(viewer->evaluation), viewer->node, i);
        if (!outlet.node)
            break;
        add_choice(outputs, outlet.label, "viewer.output", i, NULL);
    }
    set_menu(viewer->output_button, outputs, mien_viewer_outlet(viewer).label);
    mien_kit_set_state(viewer->actions, "output", g_variant_new_int32(viewer->output));
}

/* The item, and how large it is. */
static char *describe(const MienViewer *viewer, const MienSubject *subject)
{
    const MienPiece *piece = mien_look_piece(&viewer->look, subject);
    const MienTake *take = mien_subject_take(subject);
    const MienModel *model = piece->model;
    const char *item = piece == subject->pieces[MIEN_ROLE_VALUE] ? subject->item : _("Neutral");
    g_autofree char *size = NULL;
    if (take)
        size = g_strdup_printf(ngettext("%'d frame", "%'d frames", take->frame_count), take->frame_count);
    else if (model && model->full_triangle_count > model->mesh->topology->triangle_count)
        size = g_strdup_printf(_("%'d triangles, shown reduced"), model->full_triangle_count);
    else if (model)
        size = g_strdup_printf(_("%'d vertices"), model->mesh->topology->vertex_count);
    else if (piece->sheet)
        size = g_strdup_printf("%d × %d", piece->sheet->tiles[0].image->width, piece->sheet->tiles[0].image->height);
    return item ? g_strjoin("  ·  ", item, size, NULL) : g_steal_pointer(&size);
}

/* A command that does not apply is hidden, and its key is left for others. */
static void offer(MienViewer *viewer, const char *action, GtkWidget *button, gboolean applies)
{
    mien_kit_enable(viewer->actions, action, applies);
    gtk_widget_set_visible(button, applies);
}

void mien_viewer_update_bar(MienViewer *viewer)
{
    static const char *const of_take[] = {"play", "step", "seek", "mark", "head"};
    const MienSubject *subject = viewer->loader.subject;
    MienLocatorNodes nodes = viewer->node ? mien_locator_nodes(mien_evaluation_graph(viewer->evaluation), viewer->node)
                                          : (MienLocatorNodes){0};
    update_menus(viewer);
    offer(viewer, "locators", viewer->locators_button, nodes.scans || nodes.template);
    mien_kit_set_state(viewer->actions, "locators", g_variant_new_boolean(viewer->is_placing));
    offer(viewer, "neutral", viewer->neutral_button, subject && subject->item && !viewer->is_placing);
    offer(viewer, "shapes", viewer->shapes_button,
          subject && mien_subject_rig(subject) && !mien_subject_motion(subject) && !viewer->is_placing);
    gboolean is_styled = subject && mien_look_is_styled(&viewer->look, subject) && !viewer->is_placing;
    offer(viewer, "lights", viewer->lights_button, is_styled);
    mien_kit_enable(viewer->actions, "lighting", is_styled);
    mien_kit_enable(viewer->actions, "wireframe", subject && mien_subject_model(subject));
    mien_kit_enable(viewer->actions, "frame", subject != NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(of_take); i++)
        mien_kit_enable(viewer->actions, of_take[i], subject && mien_subject_take(subject));
    g_autofree char *title = subject ? describe(viewer, subject) : NULL;
    gtk_label_set_text(GTK_LABEL(viewer->title), title);
}

static GtkWidget *new_menu_button(const char *tooltip)
{
    GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "has-frame", FALSE, "focus-on-click", FALSE, NULL);
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), open_menu, NULL, NULL);
    mien_kit_describe(button, tooltip);
    return button;
}

GtkWidget *mien_viewer_add_bar(MienViewer *viewer)
{
    static const GActionEntry entries[] = {
        {"mode", NULL, "i", "0", choose_mode},
        {"output", NULL, "i", "0", choose_output},
        {"wireframe", NULL, NULL, "false", switch_look},
        {"neutral", NULL, NULL, "false", switch_look},
        {"shapes", NULL, NULL, "false", switch_look},
        {"lights", NULL, NULL, "false", switch_look},
        {"lighting", step_lighting},
        {"head", NULL, NULL, "true", switch_look},
        {"locators", NULL, NULL, "false", switch_placing},
        {"frame", frame_all},
        {"adjust", adjust, "i"},
        {"item", step_item, "i"},
        {"play", play},
        {"step", step_frame, "i"},
        {"seek", seek, "i"},
        {"mark", mark},
    };
    viewer->actions = mien_kit_add_actions(viewer, "viewer", entries, G_N_ELEMENTS(entries));
    viewer->output_button = new_menu_button(_("Which of the node's outputs is shown"));
    viewer->mode_button = new_menu_button(_("How it is shown"));
    viewer->neutral_button = mien_kit_toggle(_("Neutral"), _("Flip to the neutral and back (B)"), "viewer.neutral");
    viewer->locators_button = mien_kit_toggle(_("Locators"), _("Place locators (L)"), "viewer.locators");
    viewer->shapes_button = mien_kit_toggle(_("Shapes"), _("Show a slider for each shape (S)"), "viewer.shapes");
    viewer->lights_button =
        mien_kit_toggle(_("Lights"), _("Move the lights, and choose the shading (I)"), "viewer.lights");
    viewer->title = mien_kit_label(NULL, "dim-label");
    g_object_set(viewer->title, "hexpand", TRUE, "xalign", 0.5, NULL);
    return mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", viewer->output_button, viewer->mode_button,
                        mien_kit_toggle(_("Wire"), _("Show the edges, or the UVs over a map (W)"), "viewer.wireframe"),
                        viewer->neutral_button, viewer->title, viewer->locators_button, viewer->lights_button,
                        viewer->shapes_button,
                        mien_kit_button("zoom-fit-best-symbolic", _("Frame all (F)"), "viewer.frame"), NULL);
}
