/* What the pointer does on the canvas. */
#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/editing/selection.h"
#include "ui/canvas/canvas-private.h"
#include "ui/canvas/cards.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#include <math.h>

/* In pixels: how near is near enough, and how far a press may stray and still be a click. */
#define SOCKET_REACH 11.0
#define LINK_REACH 7.0
#define CLICK_SLACK 4.0

/* In the diagram's units. Without a limit, a card seen from afar would be all sockets. */
#define MOST_SOCKET_REACH 22.0

#define ZOOM_PER_NOTCH 1.18
#define PIXELS_PER_NOTCH 40.0

static MienPoint pointer_in_diagram(MienCanvas *canvas)
{
    return mien_canvas_to_diagram(canvas, canvas->pointer);
}

static const MienSocket *socket_under_pointer(MienCanvas *canvas)
{
    return mien_diagram_socket_at(mien_canvas_diagram(canvas), pointer_in_diagram(canvas),
                                  MIN(SOCKET_REACH / canvas->zoom, MOST_SOCKET_REACH));
}

static MienCard *card_under_pointer(MienCanvas *canvas)
{
    return mien_diagram_card_at(mien_canvas_diagram(canvas), pointer_in_diagram(canvas));
}

static const MienLink *link_under_pointer(MienCanvas *canvas)
{
    return mien_diagram_link_at(mien_canvas_diagram(canvas), pointer_in_diagram(canvas), LINK_REACH / canvas->zoom);
}

static gboolean is_selected(MienCanvas *canvas, const MienCard *card)
{
    return g_strv_contains(mien_workspace_selection(canvas->workspace), card->name);
}

/* Adds `names` to the selection; or with `toggle`, takes out those that are in it. */
static void extend_selection(MienCanvas *canvas, const char *const *names, gboolean toggle)
{
    const char *const *old = mien_workspace_selection(canvas->workspace);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (int i = 0; old[i]; i++)
        if (!toggle || !g_strv_contains(names, old[i]))
            g_strv_builder_add(builder, old[i]);
    for (int i = 0; names[i]; i++)
        if (!g_strv_contains(old, names[i]))
            g_strv_builder_add(builder, names[i]);
    g_auto(GStrv) selection = g_strv_builder_end(builder);
    mien_workspace_select(canvas->workspace, (const char *const *)selection);
}

void mien_canvas_forget_drag(MienCanvas *canvas)
{
    g_strfreev(canvas->drag.names);
    g_free(canvas->drag.refusal);
    canvas->drag = (MienDrag){MIEN_DRAG_NONE};
    gtk_widget_set_cursor(GTK_WIDGET(canvas), NULL);
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

static void shift_cards(MienCanvas *canvas, MienPoint shift)
{
    MienDrag *drag = &canvas->drag;
    MienPoint step = {shift.x - drag->shift.x, shift.y - drag->shift.y};
    drag->shift = shift;
    if (drag->kind == MIEN_DRAG_RESIZE) {
        drag->card->bounds.width += step.x;
        drag->card->bounds.height += step.y;
    }
    for (int i = 0; drag->kind == MIEN_DRAG_CARDS && drag->names[i]; i++) {
        MienCard *card = mien_diagram_card(mien_canvas_diagram(canvas), drag->names[i]);
        card->bounds.x += step.x;
        card->bounds.y += step.y;
    }
}

gboolean mien_canvas_cancel_drag(MienCanvas *canvas)
{
    gboolean dragging = canvas->drag.kind != MIEN_DRAG_NONE;
    shift_cards(canvas, (MienPoint){0});
    mien_canvas_forget_drag(canvas);
    return dragging;
}

/* Pressing a wired input pulls its wire off; any other socket starts a new one. */
static void press_socket(MienCanvas *canvas, const MienSocket *socket)
{
    const GArray *links = mien_canvas_diagram(canvas)->links;
    MienDrag *drag = &canvas->drag;
    drag->kind = MIEN_DRAG_WIRE;
    for (guint i = 0; i < links->len; i++)
        if (g_array_index(links, MienLink, i).to == socket)
            drag->link = &g_array_index(links, MienLink, i);
    drag->anchor = drag->link ? drag->link->from : socket;
}

static void press_card(MienCanvas *canvas, MienCard *card)
{
    MienDrag *drag = &canvas->drag;
    if (card->outputs->len > 0 && card->kind != MIEN_CARD_DOT && canvas->zoom >= MIEN_DETAIL_ZOOM &&
        mien_rectangle_holds(mien_card_view_switch(card), drag->start)) {
        mien_canvas_toggle_pin(canvas, card);
        return;
    }
    if (drag->extends)
        extend_selection(canvas, (const char *[]){card->name, NULL}, TRUE);
    else if (!is_selected(canvas, card))
        mien_workspace_select_one(canvas->workspace, card->name);
    if (!is_selected(canvas, card))
        return;
    gboolean resizes =
        card->kind == MIEN_CARD_BACKDROP && mien_rectangle_holds(mien_card_resize_corner(card), drag->start);
    drag->kind = resizes ? MIEN_DRAG_RESIZE : MIEN_DRAG_CARDS;
    drag->card = card;
    drag->names = mien_diagram_with_riders(mien_canvas_diagram(canvas), mien_workspace_selection(canvas->workspace));
}

static void on_drag_begin(MienCanvas *canvas, double x, double y, GtkGestureSingle *gesture)
{
    GdkModifierType keys = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
    guint button = gtk_gesture_single_get_current_button(gesture);
    gtk_widget_grab_focus(GTK_WIDGET(canvas));
    mien_canvas_cancel_drag(canvas);
    canvas->pointer = (MienPoint){x, y};
    canvas->follows_diagram = FALSE;
    canvas->hovered_link = NULL;
    canvas->drag.start = pointer_in_diagram(canvas);
    canvas->drag.extends = (keys & (GDK_SHIFT_MASK | GDK_CONTROL_MASK)) != 0;
    const MienSocket *socket = socket_under_pointer(canvas);
    MienCard *card = card_under_pointer(canvas);
    if (button != GDK_BUTTON_PRIMARY || keys & GDK_ALT_MASK)
        canvas->drag.kind = MIEN_DRAG_PAN;
    else if (socket)
        press_socket(canvas, socket);
    else if (card && card->kind != MIEN_CARD_BORDER)
        press_card(canvas, card);
    else
        canvas->drag.kind = MIEN_DRAG_BOX;
}

/* A wire let go anywhere on a card goes to the socket that suits it best. */
static void aim_wire(MienCanvas *canvas)
{
    MienDrag *drag = &canvas->drag;
    const MienCard *card = card_under_pointer(canvas);
    g_autoptr(GError) error = NULL;
    drag->target = socket_under_pointer(canvas);
    if (drag->target == drag->anchor || (drag->target && drag->target->card->kind == MIEN_CARD_DOT)) {
        card = drag->target->card;
        drag->target = NULL;
    }
    if (!drag->target && card && card != drag->anchor->card && card->kind != MIEN_CARD_BACKDROP) {
        drag->target = mien_card_best_socket(card, drag->anchor->type, !drag->anchor->is_input);
        if (!drag->target)
            mien_fail(&error, MIEN_ERROR_GRAPH,
                      drag->anchor->is_input ? _("“%s” gives nothing of the type “%s”.")
                                             : _("“%s” takes nothing of the type “%s”."),
                      card->label, _(drag->anchor->type->label));
    }
    if (drag->target)
        mien_diagram_can_link(mien_canvas_diagram(canvas), drag->anchor, drag->target, &error);
    mien_replace_text(&drag->refusal, error ? error->message : NULL);
}

static void move_cards(MienCanvas *canvas, MienPoint shift)
{
    MienDrag *drag = &canvas->drag;
    shift_cards(canvas, shift);
    MienRectangle bounds = drag->card->bounds;
    const MienLink *link =
        mien_diagram_link_at(mien_canvas_diagram(canvas), mien_rectangle_centre(bounds), bounds.height / 2);
    drag->link = link && !drag->names[1] && mien_card_fits_link(drag->card, link) ? link : NULL;
}

static void on_drag_update(MienCanvas *canvas, double offset_x, double offset_y, GtkGestureDrag *gesture)
{
    MienDrag *drag = &canvas->drag;
    gtk_gesture_drag_get_start_point(gesture, &canvas->pointer.x, &canvas->pointer.y);
    canvas->pointer = (MienPoint){canvas->pointer.x + offset_x, canvas->pointer.y + offset_y};
    drag->moved |= hypot(offset_x, offset_y) > CLICK_SLACK;
    if (!drag->moved)
        return;
    MienPoint point = pointer_in_diagram(canvas),
              shift = {round(point.x - drag->start.x), round(point.y - drag->start.y)};
    if (drag->kind == MIEN_DRAG_PAN) {
        canvas->origin.x -= point.x - drag->start.x;
        canvas->origin.y -= point.y - drag->start.y;
        gtk_widget_set_cursor_from_name(GTK_WIDGET(canvas), "grabbing");
    } else if (drag->kind == MIEN_DRAG_BOX) {
        g_strfreev(drag->names);
        drag->names = mien_diagram_names_in(mien_canvas_diagram(canvas), mien_rectangle_between(drag->start, point));
    } else if (drag->kind == MIEN_DRAG_WIRE) {
        aim_wire(canvas);
    } else if (drag->kind == MIEN_DRAG_CARDS) {
        move_cards(canvas, shift);
    } else if (drag->kind == MIEN_DRAG_RESIZE) {
        MienRectangle bounds = drag->card->bounds;
        shift_cards(canvas, (MienPoint){MAX(shift.x, MIEN_SMALLEST_BACKDROP - bounds.width + drag->shift.x),
                                        MAX(shift.y, MIEN_SMALLEST_BACKDROP - bounds.height + drag->shift.y)});
    }
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

static void drop_wire(MienCanvas *canvas)
{
    const MienDrag *drag = &canvas->drag;
    if (drag->refusal) {
        mien_show_message(canvas, "%s", drag->refusal);
    } else if (!drag->target && !drag->link) {
        if (card_under_pointer(canvas) != drag->anchor->card)
            mien_canvas_search(canvas, pointer_in_diagram(canvas), drag->anchor);
    } else if (!drag->link || drag->link->to != drag->target) {
        g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
        if (drag->link)
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_DISCONNECT, drag->link->to->node, drag->link->to->port});
        if (drag->target)
            mien_draft_link(draft, drag->anchor, drag->target);
        mien_workspace_commit(canvas->workspace, drag->target ? _("Connect") : _("Disconnect"), NULL, draft);
    }
}

static void drop_cards(MienCanvas *canvas)
{
    const MienDrag *drag = &canvas->drag;
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
    const char *label = drag->link ? _("Insert on Wire") : _("Move");
    if (drag->kind == MIEN_DRAG_RESIZE) {
        MienGraphBox box = *drag->card->box;
        box.bounds = drag->card->bounds;
        mien_draft_write_box(draft, &box);
        label = _("Resize Backdrop");
    } else {
        mien_draft_move(draft, mien_canvas_diagram(canvas), (const char *const *)drag->names, drag->shift);
    }
    if (drag->link)
        mien_draft_insert_on_link(draft, drag->card, drag->link);
    mien_workspace_commit(canvas->workspace, label, NULL, draft);
}

static void open_context_menu(MienCanvas *canvas)
{
    const MienCard *card = card_under_pointer(canvas);
    if (card && !is_selected(canvas, card))
        mien_workspace_select_one(canvas->workspace, card->name);
    mien_canvas_pop_up(canvas, canvas->context_menu, pointer_in_diagram(canvas));
}

static void end_click(MienCanvas *canvas, guint button)
{
    const MienDrag *drag = &canvas->drag;
    if (button == GDK_BUTTON_SECONDARY)
        open_context_menu(canvas);
    else if (!drag->extends && (drag->kind == MIEN_DRAG_BOX || drag->kind == MIEN_DRAG_CARDS))
        mien_workspace_select_one(canvas->workspace, drag->card ? drag->card->name : NULL);
}

static void on_drag_end(MienCanvas *canvas, double offset_x, double offset_y, GtkGestureDrag *gesture)
{
    const MienDrag *drag = &canvas->drag;
    on_drag_update(canvas, offset_x, offset_y, gesture);
    if (!drag->moved)
        end_click(canvas, gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture)));
    else if (drag->kind == MIEN_DRAG_WIRE)
        drop_wire(canvas);
    else if (drag->kind == MIEN_DRAG_CARDS || drag->kind == MIEN_DRAG_RESIZE)
        drop_cards(canvas);
    else if (drag->kind == MIEN_DRAG_BOX && drag->extends)
        extend_selection(canvas, (const char *const *)drag->names, FALSE);
    else if (drag->kind == MIEN_DRAG_BOX)
        mien_workspace_select(canvas->workspace, (const char *const *)drag->names);
    mien_canvas_cancel_drag(canvas);
}

static void on_click(MienCanvas *canvas, int presses, double x, double y)
{
    if (presses != 2)
        return;
    mien_canvas_cancel_drag(canvas);
    canvas->pointer = (MienPoint){x, y};
    const MienCard *card = card_under_pointer(canvas);
    const MienLink *link = link_under_pointer(canvas);
    if (card && card->kind == MIEN_CARD_GROUP) {
        mien_workspace_enter(canvas->workspace, card->name);
    } else if (card) {
        g_signal_emit_by_name(canvas, "rename");
    } else if (link) {
        g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
        g_free(mien_draft_add_dot(draft, mien_canvas_diagram(canvas), link, pointer_in_diagram(canvas)));
        mien_workspace_commit(canvas->workspace, _("Add Reroute"), NULL, draft);
    } else {
        mien_canvas_search(canvas, pointer_in_diagram(canvas), NULL);
    }
}

static void on_motion(MienCanvas *canvas, double x, double y)
{
    canvas->pointer = (MienPoint){x, y};
    canvas->has_pointer = TRUE;
    if (canvas->drag.kind != MIEN_DRAG_NONE)
        return;
    const MienSocket *socket = socket_under_pointer(canvas);
    const MienLink *link = socket || card_under_pointer(canvas) ? NULL : link_under_pointer(canvas);
    if (socket != canvas->hovered_socket || link != canvas->hovered_link)
        gtk_widget_queue_draw(GTK_WIDGET(canvas));
    canvas->hovered_socket = socket;
    canvas->hovered_link = link;
}

/* Commands chosen from the context menu act where it was opened. */
static void on_leave(MienCanvas *canvas)
{
    canvas->has_pointer = gtk_widget_get_visible(canvas->context_menu);
}

/* A wheel zooms; two fingers on a touchpad pan, or zoom with Ctrl. */
static gboolean on_scroll(MienCanvas *canvas, double across, double down, GtkEventControllerScroll *controller)
{
    gboolean by_fingers = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
    GdkModifierType keys = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller));
    if (by_fingers && !(keys & GDK_CONTROL_MASK)) {
        canvas->origin = mien_canvas_to_diagram(canvas, (MienPoint){across, down});
        down = 0;
    }
    mien_canvas_zoom_at(canvas, canvas->zoom * pow(ZOOM_PER_NOTCH, by_fingers ? -down / PIXELS_PER_NOTCH : -down),
                        canvas->pointer);
    return TRUE;
}

static void on_pinch_begin(MienCanvas *canvas)
{
    mien_canvas_cancel_drag(canvas);
    canvas->zoom_before_pinch = canvas->zoom;
}

static void on_pinch(MienCanvas *canvas, double scale)
{
    mien_canvas_zoom_at(canvas, canvas->zoom_before_pinch * scale, canvas->pointer);
}

static gpointer add_controller(MienCanvas *canvas, gpointer controller)
{
    gtk_widget_add_controller(GTK_WIDGET(canvas), controller);
    return controller;
}

void mien_canvas_set_up_pointer(MienCanvas *canvas)
{
    GtkGestureSingle *drag = add_controller(canvas, gtk_gesture_drag_new());
    gtk_gesture_single_set_button(drag, 0);
    mien_connect(drag, "drag-begin", on_drag_begin, canvas);
    mien_connect(drag, "drag-update", on_drag_update, canvas);
    mien_connect(drag, "drag-end", on_drag_end, canvas);
    mien_connect(drag, "cancel", mien_canvas_cancel_drag, canvas);
    mien_connect(add_controller(canvas, gtk_gesture_click_new()), "released", on_click, canvas);

    gpointer motion = add_controller(canvas, gtk_event_controller_motion_new());
    mien_connect(motion, "enter", on_motion, canvas);
    mien_connect(motion, "motion", on_motion, canvas);
    mien_connect(motion, "leave", on_leave, canvas);

    gpointer scroll = add_controller(canvas, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES));
    mien_connect(scroll, "scroll", on_scroll, canvas);
    gpointer pinch = add_controller(canvas, gtk_gesture_zoom_new());
    mien_connect(pinch, "begin", on_pinch_begin, canvas);
    mien_connect(pinch, "scale-changed", on_pinch, canvas);
}
