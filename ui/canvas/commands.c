/* The canvas's commands. Each is one line of a table, from which come its action, its keys and when it is enabled. */
#include "core/editing/layout.h"
#include "core/editing/library.h"
#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/editing/selection.h"
#include "ui/canvas/canvas-private.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#include <math.h>

#define ZOOM_STEP 1.25
#define NUDGE 20.0

static const char *const *selection(MienCanvas *canvas)
{
    return mien_workspace_selection(canvas->workspace);
}

static const MienCard *selected_card(MienCanvas *canvas)
{
    return mien_workspace_selected_card(canvas->workspace);
}

static MienDraft *new_draft(MienCanvas *canvas)
{
    return mien_draft_new(mien_workspace_graph(canvas->workspace));
}

/* Commits, and selects the cards that the edit made. */
static void commit_and_select(MienCanvas *canvas, const char *label, const MienDraft *draft, char *const *names)
{
    if (mien_workspace_commit(canvas->workspace, label, NULL, draft))
        mien_workspace_select(canvas->workspace, (const char *const *)names);
    mien_canvas_show_selection(canvas);
}

static GStrv all_names(MienCanvas *canvas)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    return mien_diagram_names_in(diagram, mien_rectangle_grow(mien_diagram_bounds(diagram, NULL), 1));
}

static void add_node(MienCanvas *canvas)
{
    mien_canvas_search(canvas, mien_canvas_place(canvas), NULL);
}

static void add_after(MienCanvas *canvas)
{
    const MienSocket *output = selected_card(canvas)->outputs->pdata[0];
    MienPoint place = mien_socket_point(output);
    mien_canvas_search(canvas, (MienPoint){place.x + 3 * NUDGE, place.y}, output);
}

static void add_backdrop(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    g_autofree char *name =
        mien_draft_add_backdrop(draft, mien_canvas_diagram(canvas), selection(canvas), mien_canvas_place(canvas));
    commit_and_select(canvas, _("Add Backdrop"), draft, (char *[]){name, NULL});
}

static void delete_cards(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_delete(draft, mien_canvas_diagram(canvas), selection(canvas), FALSE);
    mien_workspace_commit(canvas->workspace, _("Delete"), NULL, draft);
}

static void dissolve(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_delete(draft, mien_canvas_diagram(canvas), selection(canvas), TRUE);
    mien_workspace_commit(canvas->workspace, _("Delete and Reconnect"), NULL, draft);
}

static void cut(MienCanvas *canvas)
{
    mien_canvas_copy(canvas);
    delete_cards(canvas);
}

static void duplicate(MienCanvas *canvas)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    MienRectangle bounds = mien_diagram_bounds(diagram, selection(canvas));
    MienPoint corner = mien_diagram_free_place(diagram, bounds);
    g_autoptr(MienDraft) draft = new_draft(canvas);
    g_auto(GStrv) names =
        mien_draft_duplicate(draft, diagram, selection(canvas), (MienPoint){0, MAX(corner.y - bounds.y, NUDGE)});
    commit_and_select(canvas, _("Duplicate"), draft, names);
}

static void bypass(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_toggle_bypass(draft, mien_canvas_diagram(canvas), selection(canvas));
    mien_workspace_commit(canvas->workspace, _("Bypass"), NULL, draft);
}

static void connect_cards(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    if (mien_draft_link_in_turn(draft, mien_canvas_diagram(canvas), selection(canvas)) == 0)
        mien_show_message(canvas, _("No output of these nodes fits an input of one to its right."));
    mien_workspace_commit(canvas->workspace, _("Connect"), NULL, draft);
}

static void disconnect_cards(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_disconnect(draft, mien_canvas_diagram(canvas), selection(canvas));
    mien_workspace_commit(canvas->workspace, _("Disconnect"), NULL, draft);
}

static void arrange(MienCanvas *canvas)
{
    gboolean all = !selection(canvas)[0] || !selection(canvas)[1];
    g_auto(GStrv) names = all ? all_names(canvas) : g_strdupv((GStrv)selection(canvas));
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_arrange(draft, mien_canvas_diagram(canvas), (const char *const *)names);
    if (mien_workspace_commit(canvas->workspace, _("Arrange"), NULL, draft) && all)
        mien_canvas_frame_all(canvas);
}

static void group(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    g_auto(GStrv) names = mien_diagram_with_riders(mien_canvas_diagram(canvas), selection(canvas));
    g_autofree char *name = mien_draft_group(draft, mien_canvas_diagram(canvas), (const char *const *)names);
    commit_and_select(canvas, _("Group"), draft, (char *[]){name, NULL});
}

static void ungroup(MienCanvas *canvas)
{
    g_autoptr(MienDraft) draft = new_draft(canvas);
    g_auto(GStrv) names = mien_draft_ungroup(draft, mien_canvas_diagram(canvas), selected_card(canvas)->name);
    commit_and_select(canvas, _("Ungroup"), draft, names);
}

static void enter_group(MienCanvas *canvas)
{
    mien_workspace_enter(canvas->workspace, selected_card(canvas)->name);
}

static void leave_group(MienCanvas *canvas)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    mien_workspace_enter(canvas->workspace, mien_boxes_find(diagram->boxes, diagram->level)->level);
}

static void write_group(MienCanvas *canvas)
{
    const MienCard *card = selected_card(canvas);
    g_autoptr(GError) error = NULL;
    if (mien_library_save_group(mien_canvas_diagram(canvas), card->name, &error))
        mien_show_message(canvas, _("The node search now offers “%s”."), card->label);
    else
        mien_show_error(canvas, _("The Group Was Not Saved"), error);
}

static void save_group(MienCanvas *canvas)
{
    if (!mien_library_has_group(selected_card(canvas)->label)) {
        write_group(canvas);
        return;
    }
    AdwMessageDialog *dialog =
        mien_question_new(canvas, _("Replace the Saved Group?"), _("Your library has a group of this name already."));
    adw_message_dialog_add_response(dialog, "replace", _("_Replace"));
    adw_message_dialog_set_response_appearance(dialog, "replace", ADW_RESPONSE_DESTRUCTIVE);
    mien_connect(dialog, "response::replace", write_group, canvas);
    gtk_window_present(GTK_WINDOW(dialog));
}

void mien_canvas_toggle_pin(MienCanvas *canvas, const MienCard *card)
{
    const char *node = mien_card_result(mien_canvas_diagram(canvas), card);
    gboolean pinned = mien_workspace_pinned(canvas->workspace);
    if (node)
        mien_workspace_view(canvas->workspace, node,
                            !pinned || g_strcmp0(node, mien_workspace_viewed(canvas->workspace)) != 0);
}

static void pin(MienCanvas *canvas)
{
    mien_canvas_toggle_pin(canvas, selected_card(canvas));
}

static void rename_card(MienCanvas *canvas)
{
    g_signal_emit_by_name(canvas, "rename");
}

static void select_all(MienCanvas *canvas)
{
    g_auto(GStrv) names = all_names(canvas);
    mien_workspace_select(canvas->workspace, (const char *const *)names);
}

static void escape(MienCanvas *canvas)
{
    if (mien_canvas_cancel_drag(canvas))
        return;
    if (selection(canvas)[0])
        mien_workspace_select_one(canvas->workspace, NULL);
    else if (mien_canvas_diagram(canvas)->level)
        leave_group(canvas);
}

static void frame_selection(MienCanvas *canvas)
{
    if (selection(canvas)[0])
        mien_canvas_frame(canvas, mien_diagram_bounds(mien_canvas_diagram(canvas), selection(canvas)));
    else
        mien_canvas_frame_all(canvas);
}

static void zoom_in(MienCanvas *canvas)
{
    mien_canvas_zoom_at(canvas, canvas->zoom * ZOOM_STEP, mien_canvas_to_widget(canvas, mien_canvas_place(canvas)));
}

static void zoom_out(MienCanvas *canvas)
{
    mien_canvas_zoom_at(canvas, canvas->zoom / ZOOM_STEP, mien_canvas_to_widget(canvas, mien_canvas_place(canvas)));
}

static void open_menu(MienCanvas *canvas)
{
    const MienCard *card = selected_card(canvas);
    mien_canvas_pop_up(canvas, canvas->context_menu,
                       card ? mien_rectangle_centre(card->bounds) : mien_canvas_place(canvas));
}

typedef enum { ALWAYS, WITH_SOME, WITH_ONE, WITH_SEVERAL, WITH_OUTPUT, WITH_GROUP, IN_GROUP } Condition;

typedef struct {
    const char *name, *keys;
    void (*run)(MienCanvas *canvas);
    Condition condition;
} Command;

static const Command commands[] = {
    {"add", "Tab|<Shift>a", add_node, ALWAYS},
    {"add-after", "<Shift>e", add_after, WITH_OUTPUT},
    {"backdrop", "<Shift>b", add_backdrop, ALWAYS},
    {"cut", "<Control>x", cut, WITH_SOME},
    {"copy", "<Control>c", mien_canvas_copy, WITH_SOME},
    {"paste", "<Control>v", mien_canvas_paste, ALWAYS},
    {"duplicate", "<Control>d|<Shift>d", duplicate, WITH_SOME},
    {"delete", "Delete|BackSpace", delete_cards, WITH_SOME},
    {"dissolve", "<Control>Delete|<Control>BackSpace", dissolve, WITH_SOME},
    {"bypass", "b", bypass, WITH_SOME},
    {"connect", "j", connect_cards, WITH_SEVERAL},
    {"disconnect", "<Shift>j", disconnect_cards, WITH_SOME},
    {"arrange", "l", arrange, ALWAYS},
    {"group", "<Control>g", group, WITH_SOME},
    {"ungroup", "<Control><Shift>g", ungroup, WITH_GROUP},
    {"enter", "Return|i", enter_group, WITH_GROUP},
    {"leave", "u", leave_group, IN_GROUP},
    {"save-group", NULL, save_group, WITH_GROUP},
    {"pin", "v", pin, WITH_OUTPUT},
    {"rename", "F2", rename_card, WITH_ONE},
    {"select-all", "<Control>a", select_all, ALWAYS},
    {"escape", "Escape", escape, ALWAYS},
    {"frame", "f", frame_selection, ALWAYS},
    {"frame-all", "Home", mien_canvas_frame_all, ALWAYS},
    {"zoom-in", "plus|equal", zoom_in, ALWAYS},
    {"zoom-out", "minus", zoom_out, ALWAYS},
    {"menu", "Menu|<Shift>F10", open_menu, ALWAYS},
};

void mien_canvas_update_commands(MienCanvas *canvas)
{
    const MienCard *card = selected_card(canvas);
    const gboolean met[] = {
        [ALWAYS] = TRUE,
        [WITH_SOME] = selection(canvas)[0] != NULL,
        [WITH_ONE] = card != NULL,
        [WITH_SEVERAL] = selection(canvas)[0] && !card,
        [WITH_OUTPUT] = card && card->outputs->len > 0,
        [WITH_GROUP] = card && card->kind == MIEN_CARD_GROUP,
        [IN_GROUP] = mien_canvas_diagram(canvas)->level != NULL,
    };
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
        GAction *action = g_action_map_lookup_action(G_ACTION_MAP(canvas->actions), commands[i].name);
        g_simple_action_set_enabled(G_SIMPLE_ACTION(action), met[commands[i].condition]);
    }
}

static void on_action(MienCanvas *canvas, GVariant *parameter, GObject *action)
{
    const Command *command = g_object_get_data(action, "command");
    if (command->run != escape)
        mien_canvas_cancel_drag(canvas);
    canvas->follows_diagram = FALSE;
    gtk_widget_grab_focus(GTK_WIDGET(canvas));
    command->run(canvas);
}

/* Keys that the search or the menu leaves unused pass through here on their way up. */
static gboolean on_shortcut(GtkWidget *widget, GVariant *arguments, gpointer action)
{
    if (!gtk_widget_is_focus(widget))
        return FALSE;
    g_action_activate(action, NULL);
    return TRUE;
}

static void select_towards(MienCanvas *canvas, MienPoint direction, gboolean extend)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    guint count = g_strv_length((GStrv)selection(canvas));
    const MienCard *next =
        count ? mien_diagram_neighbour(diagram, mien_diagram_card(diagram, selection(canvas)[count - 1]), direction)
        : diagram->cards->len ? diagram->cards->pdata[0]
                              : NULL;
    if (!next)
        return;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; extend && i < count; i++)
        if (strcmp(selection(canvas)[i], next->name) != 0)
            g_strv_builder_add(builder, selection(canvas)[i]);
    g_strv_builder_add(builder, next->name);
    g_auto(GStrv) names = g_strv_builder_end(builder);
    mien_workspace_select(canvas->workspace, (const char *const *)names);
}

static void nudge(MienCanvas *canvas, MienPoint direction)
{
    g_auto(GStrv) names = mien_diagram_with_riders(mien_canvas_diagram(canvas), selection(canvas));
    g_autofree char *gesture = g_strjoinv(" ", names);
    g_autoptr(MienDraft) draft = new_draft(canvas);
    mien_draft_move(draft, mien_canvas_diagram(canvas), (const char *const *)names,
                    (MienPoint){NUDGE * direction.x, NUDGE * direction.y});
    mien_workspace_commit(canvas->workspace, _("Move"), gesture, draft);
}

static gboolean on_arrow(MienCanvas *canvas, guint key, guint code, GdkModifierType keys)
{
    MienPoint direction = {(key == GDK_KEY_Right) - (key == GDK_KEY_Left), (key == GDK_KEY_Down) - (key == GDK_KEY_Up)};
    if ((direction.x == 0 && direction.y == 0) || !gtk_widget_is_focus(GTK_WIDGET(canvas)))
        return FALSE;
    mien_canvas_cancel_drag(canvas);
    if (keys & GDK_CONTROL_MASK)
        nudge(canvas, direction);
    else
        select_towards(canvas, direction, (keys & GDK_SHIFT_MASK) != 0);
    mien_canvas_show_selection(canvas);
    return TRUE;
}

void mien_canvas_set_up_commands(MienCanvas *canvas)
{
    GtkWidget *widget = GTK_WIDGET(canvas);
    GtkEventController *shortcuts = gtk_shortcut_controller_new(), *arrows = gtk_event_controller_key_new();
    canvas->actions = g_simple_action_group_new();
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(commands[i].name, NULL);
        g_object_set_data(G_OBJECT(action), "command", (gpointer)&commands[i]);
        mien_connect(action, "activate", on_action, canvas);
        g_action_map_add_action(G_ACTION_MAP(canvas->actions), G_ACTION(action));
        if (commands[i].keys)
            gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(shortcuts),
                                                 gtk_shortcut_new(gtk_shortcut_trigger_parse_string(commands[i].keys),
                                                                  gtk_callback_action_new(on_shortcut, action, NULL)));
    }
    mien_connect(arrows, "key-pressed", on_arrow, canvas);
    gtk_widget_add_controller(widget, shortcuts);
    gtk_widget_add_controller(widget, arrows);
    gtk_widget_insert_action_group(widget, "canvas", G_ACTION_GROUP(canvas->actions));

    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource("/org/mien/Mien/ui/canvas-menu.ui");
    canvas->menu = G_MENU_MODEL(g_object_ref(gtk_builder_get_object(builder, "menu")));
    canvas->context_menu = gtk_popover_menu_new_from_model(canvas->menu);
    g_object_set(canvas->context_menu, "has-arrow", FALSE, "position", GTK_POS_RIGHT, NULL);
    gtk_widget_set_parent(canvas->context_menu, widget);
}
