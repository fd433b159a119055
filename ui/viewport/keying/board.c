/* The keyer's picture: what is drawn over it, and what the pointer does there. */
#include "ui/viewport/keying/keyer-private.h"

#include "ui/viewport/kit.h"

/* In the board's pixels. */
#define GRIP_RADIUS 11
#define RULER_HEIGHT 18

#define ZOOM_STEP 1.2f
#define LEAST_SPAN 12.0f

static const GdkRGBA KEYED = {1, 0.62f, 0.15f, 1}, UNKEYED = {0.35f, 0.85f, 1, 1}, WHITE = {1, 1, 1, 0.9f};

#define MIEN_TYPE_KEYER_BOARD (mien_keyer_board_get_type())
G_DECLARE_FINAL_TYPE(MienKeyerBoard, mien_keyer_board, MIEN, KEYER_BOARD, GtkWidget)

struct _MienKeyerBoard {
    GtkWidget parent;
    MienKeyer *keyer;
};

G_DEFINE_FINAL_TYPE(MienKeyerBoard, mien_keyer_board, GTK_TYPE_WIDGET)

static MienVec2 size_of(const MienKeyer *keyer)
{
    return (MienVec2){MAX(gtk_widget_get_width(keyer->board), 1), MAX(gtk_widget_get_height(keyer->board), 1)};
}

static float zoom_of(const MienKeyer *keyer)
{
    return MIN(size_of(keyer).x, size_of(keyer).y) / MAX(keyer->span, LEAST_SPAN);
}

MienVec2 mien_keyer_to_board(const MienKeyer *keyer, MienVec2 pixel)
{
    return (MienVec2){size_of(keyer).x / 2 + zoom_of(keyer) * (pixel.x - keyer->middle.x),
                      size_of(keyer).y / 2 + zoom_of(keyer) * (pixel.y - keyer->middle.y)};
}

static MienVec2 to_picture(const MienKeyer *keyer, MienVec2 place)
{
    return (MienVec2){keyer->middle.x + (place.x - size_of(keyer).x / 2) / zoom_of(keyer),
                      keyer->middle.y + (place.y - size_of(keyer).y / 2) / zoom_of(keyer)};
}

static void frame_face(MienKeyer *keyer)
{
    const MienLocators *markers = keyer->plate->frame->markers;
    MienVec2 low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int i = 0; i < markers->count; i++) {
        MienVec2 pixel = mien_plate_project(keyer->plate, markers->points[i]);
        low = (MienVec2){MIN(low.x, pixel.x), MIN(low.y, pixel.y)};
        high = (MienVec2){MAX(high.x, pixel.x), MAX(high.y, pixel.y)};
    }
    keyer->middle = (MienVec2){(low.x + high.x) / 2, (low.y + high.y) / 2};
    keyer->span = 1.15f * MAX(high.x - low.x, high.y - low.y);
}

static void draw_lines(const MienKeyer *keyer, cairo_t *cairo, const GArray *lines, double width, GdkRGBA colour)
{
    graphene_rect_t board = GRAPHENE_RECT_INIT(0, 0, size_of(keyer).x, size_of(keyer).y);
    for (guint i = 0; i < lines->len; i += 2) {
        MienVec2 from = mien_keyer_to_board(keyer, g_array_index(lines, MienVec2, i));
        MienVec2 to = mien_keyer_to_board(keyer, g_array_index(lines, MienVec2, i + 1));
        if (!graphene_rect_contains_point(&board, &GRAPHENE_POINT_INIT(from.x, from.y)) &&
            !graphene_rect_contains_point(&board, &GRAPHENE_POINT_INIT(to.x, to.y)))
            continue;
        cairo_move_to(cairo, from.x, from.y);
        cairo_line_to(cairo, to.x, to.y);
    }
    gdk_cairo_set_source_rgba(cairo, &colour);
    cairo_set_line_width(cairo, width);
    cairo_stroke(cairo);
}

static void draw_bones(const MienKeyer *keyer, GtkSnapshot *snapshot)
{
    const MienLocators *bones = keyer->plate->frame->bones;
    for (int i = 0; i < bones->count; i++) {
        MienVec2 place;
        if (!mien_keyer_find_bone(keyer, bones->names[i], &place))
            continue;
        place = mien_keyer_to_board(keyer, place);
        mien_kit_draw_dot(snapshot, place, 4, mien_keyer_has_key(keyer, bones->names[i]) ? &KEYED : &UNKEYED);
        if (g_strcmp0(bones->names[i], keyer->bone) == 0)
            mien_kit_draw_ring(snapshot, place, GRIP_RADIUS - 2, 1.5f, &WHITE);
    }
}

static float ruler_x(const MienKeyer *keyer, int frame)
{
    return size_of(keyer).x * (frame + 0.5f) / keyer->plate->footage->frame_count;
}

/* The take from end to end, with the keys of the chosen bone, or of all. */
static void draw_ruler(const MienKeyer *keyer, GtkSnapshot *snapshot)
{
    float top = size_of(keyer).y - RULER_HEIGHT;
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.05f, 0.05f, 0.06f, 0.85f},
                              &GRAPHENE_RECT_INIT(0, top, size_of(keyer).x, RULER_HEIGHT));
    gtk_snapshot_append_color(
        snapshot, &WHITE, &GRAPHENE_RECT_INIT(ruler_x(keyer, keyer->plate->footage->frame) - 1, top, 2, RULER_HEIGHT));
    gboolean has_bone = mien_keyer_find_bone(keyer, keyer->bone, &(MienVec2){0});
    g_autoptr(GArray) frames =
        mien_lip_key_frames(mien_keyer_bones(keyer), has_bone ? keyer->bone : NULL, keyer->plate->footage->take);
    for (guint i = 0; i < frames->len; i++)
        mien_kit_draw_dot(snapshot,
                          (MienVec2){ruler_x(keyer, g_array_index(frames, int, i)), top + RULER_HEIGHT / 2.0f}, 3.5f,
                          &KEYED);
}

static void draw(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MienKeyer *keyer = MIEN_KEYER_BOARD(widget)->keyer;
    graphene_rect_t board = GRAPHENE_RECT_INIT(0, 0, size_of(keyer).x, size_of(keyer).y);
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.1f, 0.1f, 0.11f, 1}, &board);
    if (!keyer->plate)
        return;
    if (keyer->span == 0)
        frame_face(keyer);
    const MienImage *picture = keyer->plate->picture;
    MienVec2 corner = mien_keyer_to_board(keyer, (MienVec2){-0.5f, -0.5f});
    gtk_snapshot_append_texture(
        snapshot, keyer->texture,
        &GRAPHENE_RECT_INIT(corner.x, corner.y, zoom_of(keyer) * picture->width, zoom_of(keyer) * picture->height));
    cairo_t *cairo = gtk_snapshot_append_cairo(snapshot, &board);
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_FAST);
    if (mien_kit_is_on(keyer->actions, "mesh"))
        draw_lines(keyer, cairo, keyer->plate->lines, 0.7, (GdkRGBA){0, 0.1f, 0.15f, 0.3f});
    draw_lines(keyer, cairo, keyer->plate->outline, 1.5, (GdkRGBA){0.3f, 1, 0.55f, 0.9f});
    cairo_destroy(cairo);
    draw_bones(keyer, snapshot);
    draw_ruler(keyer, snapshot);
    if (gtk_widget_has_visible_focus(widget) && !keyer->bone)
        mien_kit_draw_ring(snapshot, mien_keyer_to_board(keyer, keyer->middle), 5, 1, &WHITE);
}

static const char *bone_at(const MienKeyer *keyer, MienVec2 pointer, MienVec2 *pixel)
{
    const MienLocators *bones = keyer->plate->frame->bones;
    const char *nearest = NULL;
    float least = GRIP_RADIUS;
    for (int i = 0; i < bones->count; i++) {
        MienVec2 own;
        if (!mien_keyer_find_bone(keyer, bones->names[i], &own))
            continue;
        float distance =
            hypotf(mien_keyer_to_board(keyer, own).x - pointer.x, mien_keyer_to_board(keyer, own).y - pointer.y);
        if (distance < least) {
            least = distance;
            nearest = bones->names[i];
            *pixel = own;
        }
    }
    return nearest;
}

static gboolean scrub(MienKeyer *keyer, double start_y, double x)
{
    if (start_y < size_of(keyer).y - RULER_HEIGHT)
        return FALSE;
    int frame = (int)(x / size_of(keyer).x * keyer->plate->footage->frame_count);
    if (frame != keyer->plate->footage->frame)
        mien_keyer_go_to(keyer, frame);
    return TRUE;
}

static void begin_drag(MienKeyer *keyer, double x, double y, GtkGesture *gesture)
{
    gtk_widget_grab_focus(keyer->board);
    keyer->grip = keyer->middle;
    keyer->is_dragging_bone = FALSE;
    if (!keyer->plate || scrub(keyer, y, x) ||
        gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture)) != GDK_BUTTON_PRIMARY)
        return;
    mien_document_end_gesture(keyer->document);
    mien_replace_text(&keyer->bone, bone_at(keyer, (MienVec2){(float)x, (float)y}, &keyer->grip));
    keyer->is_dragging_bone = keyer->bone != NULL;
    mien_keyer_refresh(keyer);
}

static void drag(MienKeyer *keyer, double across, double down, GtkGestureDrag *gesture)
{
    double x, y;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    if (!keyer->plate || (across == 0 && down == 0) || scrub(keyer, y, x + across))
        return;
    MienVec2 move = {(float)across / zoom_of(keyer), (float)down / zoom_of(keyer)};
    if (keyer->is_dragging_bone)
        mien_keyer_move_bone(keyer, (MienVec2){keyer->grip.x + move.x, keyer->grip.y + move.y});
    else
        keyer->middle = (MienVec2){keyer->grip.x - move.x, keyer->grip.y - move.y};
    gtk_widget_queue_draw(keyer->board);
}

static void click(MienKeyer *keyer, int count, double x, double y)
{
    MienVec2 place = {(float)x, (float)y};
    if (count == 2 && keyer->plate && y < size_of(keyer).y - RULER_HEIGHT && !bone_at(keyer, place, &(MienVec2){0}))
        mien_keyer_add_bone(keyer, to_picture(keyer, place));
}

static void follow_pointer(MienKeyer *keyer, double x, double y)
{
    keyer->pointer = (MienVec2){(float)x, (float)y};
}

/* What is under the pointer stays there. */
static gboolean zoom(MienKeyer *keyer, double across, double down)
{
    if (!keyer->plate)
        return FALSE;
    MienVec2 before = to_picture(keyer, keyer->pointer);
    keyer->span =
        mien_clamp(keyer->span * powf(ZOOM_STEP, (float)down), LEAST_SPAN, 2.0f * keyer->plate->picture->height);
    MienVec2 after = to_picture(keyer, keyer->pointer);
    keyer->middle = (MienVec2){keyer->middle.x + before.x - after.x, keyer->middle.y + before.y - after.y};
    gtk_widget_queue_draw(keyer->board);
    return TRUE;
}

static void mien_keyer_board_class_init(MienKeyerBoardClass *class)
{
    GTK_WIDGET_CLASS(class)->snapshot = draw;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "pane");
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void mien_keyer_board_init(MienKeyerBoard *board)
{
    g_object_set(board, "focusable", TRUE, "hexpand", TRUE, "vexpand", TRUE, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    mien_set_accessible_label(board, _("The camera's picture, with the bones to key"));
}

GtkWidget *mien_keyer_board_new(MienKeyer *keyer)
{
    MienKeyerBoard *board = g_object_new(MIEN_TYPE_KEYER_BOARD, NULL);
    board->keyer = keyer;
    gpointer controllers[] = {g_object_new(GTK_TYPE_GESTURE_DRAG, "button", 0, NULL), gtk_gesture_click_new(),
                              gtk_event_controller_motion_new(),
                              gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL)};
    mien_connect(controllers[0], "drag-begin", begin_drag, keyer);
    mien_connect(controllers[0], "drag-update", drag, keyer);
    mien_connect(controllers[1], "released", click, keyer);
    mien_connect(controllers[2], "motion", follow_pointer, keyer);
    mien_connect(controllers[3], "scroll", zoom, keyer);
    for (gsize i = 0; i < G_N_ELEMENTS(controllers); i++)
        gtk_widget_add_controller(GTK_WIDGET(board), controllers[i]);
    return GTK_WIDGET(board);
}
