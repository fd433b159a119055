/* How the pointer and the keyboard move a pane's view, and reach its tool. */
#include "ui/viewport/pane/pane-private.h"

#define DEGREES_PER_PIXEL 0.4f
#define ZOOM_PER_NOTCH 1.2f
#define PIXELS_PER_NOTCH 30.0f

/* A press that moves less than this is a click. */
#define CLICK_PIXELS 4

/* An arrow key is a drag of this many pixels, or of one with Ctrl. */
#define KEY_PIXELS 25

/* The size of a map's tile on the screen, in pixels. */
#define LEAST_MAP_ZOOM 32
#define MOST_MAP_ZOOM 500000

static MienVec2 middle(const MienPane *pane)
{
    return (MienVec2){pane->wanted.shot.size.width / 2.0f, pane->wanted.shot.size.height / 2.0f};
}

static void focus_on(MienPane *pane, MienVec2 place)
{
    float depth = mien_shot_depth_at(&pane->wanted.shot, place);
    if (depth > 0)
        mien_camera_focus(&pane->wanted.shot.camera, depth);
}

/* From afar the head turns about its middle; from close by, about the skin that is looked at. */
static void choose_pivot(MienPane *pane)
{
    MienShot *shot = &pane->wanted.shot;
    float centre = mien_camera_project(&shot->camera, shot->size, (MienVec3){0}).z;
    float skin = mien_shot_depth_at(shot, middle(pane)), home = mien_camera_home().distance;
    if (skin > 0)
        mien_camera_focus(&shot->camera, skin + (centre - skin) * mien_smoothstep(0.4f * home, 0.8f * home, skin));
}

static void pan(MienPane *pane, MienVec2 pixels)
{
    MienFlatView *flat = &pane->wanted.flat;
    if (flat->map) {
        flat->centre = (MienVec2){flat->centre.x - pixels.x / flat->zoom, flat->centre.y + pixels.y / flat->zoom};
        pane->fits_map = FALSE;
    } else {
        mien_camera_pan(&pane->wanted.shot.camera, pane->wanted.shot.size, pixels);
    }
    mien_pane_moved(pane);
}

static void orbit(MienPane *pane, MienVec2 pixels)
{
    if (pane->wanted.flat.map) {
        pan(pane, pixels);
        return;
    }
    mien_camera_orbit(&pane->wanted.shot.camera, -pixels.x * DEGREES_PER_PIXEL, pixels.y * DEGREES_PER_PIXEL);
    mien_pane_moved(pane);
}

static void zoom(MienPane *pane, MienVec2 place, float factor)
{
    MienFlatView *flat = &pane->wanted.flat;
    if (flat->map) {
        MienVec2 before = mien_flat_unproject(flat, place);
        flat->zoom = mien_clamp(flat->zoom * factor, LEAST_MAP_ZOOM, MOST_MAP_ZOOM);
        MienVec2 after = mien_flat_unproject(flat, place);
        flat->centre = (MienVec2){flat->centre.x + before.x - after.x, flat->centre.y + before.y - after.y};
        pane->fits_map = FALSE;
    } else {
        focus_on(pane, place);
        mien_camera_zoom(&pane->wanted.shot.camera, pane->wanted.shot.size, place, factor);
    }
    mien_pane_moved(pane);
}

static gboolean tool_takes(MienPane *pane, MienVec2 place, GdkModifierType modifiers)
{
    return pane->tool && pane->tool->press && pane->tool->press(pane->tool_data, place, modifiers);
}

static void begin_drag(GtkGesture *gesture, double x, double y, MienPane *pane)
{
    GdkModifierType modifiers = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
    guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture));
    pane->drag_start = pane->pointer = (MienVec2){(float)x, (float)y};
    pane->uses_keyboard = FALSE;
    gtk_widget_grab_focus(GTK_WIDGET(pane));
    if (button == GDK_BUTTON_SECONDARY) {
        pane->drag = MIEN_DRAG_ZOOM;
    } else if (button == GDK_BUTTON_MIDDLE || modifiers & GDK_SHIFT_MASK) {
        pane->drag = MIEN_DRAG_PAN;
        focus_on(pane, pane->pointer);
    } else if (modifiers & GDK_ALT_MASK) {
        pane->drag = MIEN_DRAG_ORBIT;
        choose_pivot(pane);
    } else {
        pane->drag = tool_takes(pane, pane->pointer, modifiers) ? MIEN_DRAG_TOOL : MIEN_DRAG_UNDECIDED;
    }
}

static void update_drag(GtkGesture *gesture, double across, double down, MienPane *pane)
{
    MienVec2 place = {pane->drag_start.x + (float)across, pane->drag_start.y + (float)down};
    MienVec2 moved = {place.x - pane->pointer.x, place.y - pane->pointer.y};
    if (pane->drag == MIEN_DRAG_UNDECIDED) {
        if (hypot(across, down) < CLICK_PIXELS)
            return;
        pane->drag = MIEN_DRAG_ORBIT;
        choose_pivot(pane);
    }
    pane->pointer = place;
    if (pane->drag == MIEN_DRAG_ORBIT)
        orbit(pane, moved);
    else if (pane->drag == MIEN_DRAG_PAN)
        pan(pane, moved);
    else if (pane->drag == MIEN_DRAG_ZOOM)
        zoom(pane, pane->drag_start, powf(ZOOM_PER_NOTCH, (moved.x - moved.y) / PIXELS_PER_NOTCH));
    else if (pane->drag == MIEN_DRAG_TOOL && pane->tool && pane->tool->drag)
        pane->tool->drag(pane->tool_data, place);
    gtk_widget_queue_draw(GTK_WIDGET(pane));
}

static void finish_press(MienPane *pane, MienDrag drag, MienVec2 place)
{
    if (drag == MIEN_DRAG_TOOL && pane->tool && pane->tool->release)
        pane->tool->release(pane->tool_data);
    else if (drag == MIEN_DRAG_UNDECIDED && pane->tool && pane->tool->click)
        pane->tool->click(pane->tool_data, place);
}

static void end_drag(GtkGesture *gesture, double across, double down, MienPane *pane)
{
    MienDrag drag = pane->drag;
    pane->drag = MIEN_DRAG_NONE;
    finish_press(pane, drag, pane->drag_start);
}

static void hover(GtkEventController *controller, double x, double y, MienPane *pane)
{
    MienVec2 place = {(float)x, (float)y};
    /* GTK repeats the last motion after each layout, which must not take the pane from the keyboard. */
    if (pane->drag != MIEN_DRAG_NONE || (pane->has_pointer && place.x == pane->pointer.x && place.y == pane->pointer.y))
        return;
    pane->pointer = place;
    pane->has_pointer = TRUE;
    pane->uses_keyboard = FALSE;
    if (pane->tool)
        gtk_widget_queue_draw(GTK_WIDGET(pane));
}

static void leave(GtkEventController *controller, MienPane *pane)
{
    pane->has_pointer = FALSE;
    gtk_widget_queue_draw(GTK_WIDGET(pane));
}

static gboolean scroll(GtkEventControllerScroll *controller, double across, double down, MienPane *pane)
{
    gboolean in_pixels = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
    zoom(pane, pane->has_pointer ? pane->pointer : middle(pane),
         powf(ZOOM_PER_NOTCH, (float)-down / (in_pixels ? PIXELS_PER_NOTCH : 1)));
    return TRUE;
}

static void begin_pinch(GtkGesture *gesture, GdkEventSequence *sequence, MienPane *pane)
{
    pane->pinch = 1;
}

static void pinch(GtkGesture *gesture, double scale, MienPane *pane)
{
    zoom(pane, pane->has_pointer ? pane->pointer : middle(pane), (float)(scale / pane->pinch));
    pane->pinch = scale;
}

static gboolean press_key(GtkEventController *controller, guint key, guint code, GdkModifierType modifiers,
                          MienPane *pane)
{
    float step = modifiers & GDK_CONTROL_MASK ? 1 : KEY_PIXELS;
    MienVec2 arrow = {step * ((key == GDK_KEY_Right) - (key == GDK_KEY_Left)),
                      step * ((key == GDK_KEY_Down) - (key == GDK_KEY_Up))};
    int notches = (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
                  (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    if ((arrow.x != 0 || arrow.y != 0) && modifiers & GDK_SHIFT_MASK) {
        pan(pane, arrow);
    } else if (arrow.x != 0 || arrow.y != 0) {
        choose_pivot(pane);
        orbit(pane, arrow);
    } else if (notches != 0) {
        zoom(pane, middle(pane), powf(ZOOM_PER_NOTCH, notches));
    } else if ((key == GDK_KEY_Return || key == GDK_KEY_KP_Enter) && pane->drag == MIEN_DRAG_NONE) {
        finish_press(pane, tool_takes(pane, middle(pane), modifiers) ? MIEN_DRAG_TOOL : MIEN_DRAG_UNDECIDED,
                     middle(pane));
    } else {
        return FALSE;
    }
    pane->uses_keyboard = TRUE;
    return TRUE;
}

void mien_pane_add_controllers(MienPane *pane)
{
    GtkGesture *drag = gtk_gesture_drag_new(), *fingers = gtk_gesture_zoom_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(drag), 0);
    g_signal_connect(drag, "drag-begin", G_CALLBACK(begin_drag), pane);
    g_signal_connect(drag, "drag-update", G_CALLBACK(update_drag), pane);
    g_signal_connect(drag, "drag-end", G_CALLBACK(end_drag), pane);
    g_signal_connect(fingers, "begin", G_CALLBACK(begin_pinch), pane);
    g_signal_connect(fingers, "scale-changed", G_CALLBACK(pinch), pane);

    GtkEventController *motion = gtk_event_controller_motion_new(), *keys = gtk_event_controller_key_new();
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    g_signal_connect(motion, "enter", G_CALLBACK(hover), pane);
    g_signal_connect(motion, "motion", G_CALLBACK(hover), pane);
    g_signal_connect(motion, "leave", G_CALLBACK(leave), pane);
    g_signal_connect(wheel, "scroll", G_CALLBACK(scroll), pane);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(press_key), pane);

    GtkEventController *all[] = {GTK_EVENT_CONTROLLER(drag), GTK_EVENT_CONTROLLER(fingers), motion, wheel, keys};
    for (gsize i = 0; i < G_N_ELEMENTS(all); i++)
        gtk_widget_add_controller(GTK_WIDGET(pane), all[i]);
}
