#include "ui/viewport/states/parts.h"

#include "core/motion/gauges.h"
#include "core/render/palette.h"
#include "ui/viewport/kit.h"

/* In pixels. Trims are held in the lower half of the strip, and loops and exits in the upper, since they often meet. */
#define HEIGHT 60
#define INSET 14
#define BAND 16
#define GRIP 9

enum { NOTHING = -2, SCRUBBING = -1 };

#define MIEN_TYPE_CLIP_STRIP (mien_clip_strip_get_type())
G_DECLARE_FINAL_TYPE(MienClipStrip, mien_clip_strip, MIEN, CLIP_STRIP, GtkDrawingArea)

struct _MienClipStrip {
    GtkDrawingArea parent;
    MienDirector *director;
    MienCapturedTake take;
    float *curve;        /* each frame's distance from rest, from 0 to 1 */
    int held;            /* a MienHandle, SCRUBBING or NOTHING */
    int moved, moved_to; /* the handle that has been moved, until the motion catches up; or NOTHING */
    double start_x;
};

G_DEFINE_FINAL_TYPE(MienClipStrip, mien_clip_strip, GTK_TYPE_DRAWING_AREA)

static float frame_width(MienClipStrip *strip)
{
    return (float)MAX(gtk_widget_get_width(GTK_WIDGET(strip)) - 2 * INSET, 1) / MAX(strip->take.frame_count - 1, 1);
}

float mien_clip_strip_x(GtkWidget *widget, int frame)
{
    MienClipStrip *strip = MIEN_CLIP_STRIP(widget);
    return INSET + frame_width(strip) * (float)(frame - strip->take.first_frame);
}

static float handle_x(MienClipStrip *strip, MienHandle handle)
{
    int frame = strip->moved == (int)handle ? strip->moved_to : mien_director_handle(strip->director, handle).frame;
    return mien_clip_strip_x(GTK_WIDGET(strip), frame);
}

static void draw_curve(MienClipStrip *strip, cairo_t *cairo)
{
    MienVec3 colour = mien_series_colour(strip->director->state);
    int count = strip->take.frame_count, stride = MAX((int)(1 / frame_width(strip)), 1);
    cairo_move_to(cairo, INSET, HEIGHT);
    for (int i = 0; i < count; i += stride)
        cairo_line_to(cairo, INSET + frame_width(strip) * i, HEIGHT - 3 - (HEIGHT - BAND - 8) * strip->curve[i]);
    cairo_line_to(cairo, INSET + frame_width(strip) * (count - 1), HEIGHT);
    mien_states_set_colour(cairo, colour, 0.45);
    cairo_fill(cairo);
}

static void draw_trim(MienClipStrip *strip, cairo_t *cairo, int width)
{
    float first = handle_x(strip, MIEN_HANDLE_FIRST), last = handle_x(strip, MIEN_HANDLE_LAST);
    cairo_set_source_rgba(cairo, 0, 0, 0, 0.55);
    cairo_rectangle(cairo, 0, 0, first, HEIGHT);
    cairo_rectangle(cairo, last, 0, width - last, HEIGHT);
    cairo_fill(cairo);
    mien_states_set_colour(cairo, MIEN_STATES_WHITE, 0.85);
    cairo_rectangle(cairo, first - 1, 0, 1, HEIGHT);
    cairo_rectangle(cairo, last, 0, 1, HEIGHT);
    mien_states_round_box(cairo, first - 7, HEIGHT / 2.0 + 2, 7, HEIGHT / 2.0 - 5, 2);
    mien_states_round_box(cairo, last, HEIGHT / 2.0 + 2, 7, HEIGHT / 2.0 - 5, 2);
    cairo_fill(cairo);
}

static void draw_loop(MienClipStrip *strip, cairo_t *cairo)
{
    float first = handle_x(strip, MIEN_HANDLE_LOOP_FIRST), last = handle_x(strip, MIEN_HANDLE_LOOP_LAST);
    mien_states_set_colour(cairo, MIEN_STATES_BLUE, 0.3);
    cairo_rectangle(cairo, first, 1, last - first, BAND);
    cairo_fill(cairo);
    mien_states_set_colour(cairo, MIEN_STATES_BLUE, 1);
    mien_states_round_box(cairo, first - 3, 1, 6, BAND, 2);
    mien_states_round_box(cairo, last - 3, 1, 6, BAND, 2);
    cairo_fill(cairo);
    mien_states_set_colour(cairo, MIEN_STATES_WHITE, 0.9);
    mien_states_draw_text(cairo, GTK_WIDGET(strip), (MienVec2){first + 8, 1 + BAND / 2.0f}, MAX(last - first - 12, 0),
                          _("Loop"), TRUE);
}

static void draw_exit(MienClipStrip *strip, cairo_t *cairo)
{
    float x = handle_x(strip, MIEN_HANDLE_EXIT);
    mien_states_set_colour(cairo, MIEN_STATES_AMBER, 1);
    cairo_rectangle(cairo, x - 0.5, 0, 1, HEIGHT);
    cairo_move_to(cairo, x, 1);
    cairo_line_to(cairo, x + 11, 1 + BAND / 2.0);
    cairo_line_to(cairo, x, 1 + BAND);
    cairo_fill(cairo);
}

static void draw_playhead(MienClipStrip *strip, cairo_t *cairo, int width)
{
    const MienDirector *director = strip->director;
    if (director->previewed < 0 && director->player.playing.state != director->state)
        return;
    double frame = director->previewed >= 0
                       ? director->previewed
                       : MIN(director->player.playing.frame, director->motion->states[director->state].last);
    float x = INSET + frame_width(strip) * (float)(frame - strip->take.first_frame);
    g_autofree char *number = g_strdup_printf("%d", (int)frame - strip->take.first_frame);
    mien_states_set_colour(cairo, MIEN_STATES_WHITE, 1);
    cairo_rectangle(cairo, x - 1, 0, 2, HEIGHT);
    cairo_fill(cairo);
    mien_states_draw_text(cairo, GTK_WIDGET(strip), (MienVec2){x < width - 50 ? x + 5 : x - 30, BAND + 10}, 44, number,
                          TRUE);
}

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer unused)
{
    MienClipStrip *strip = MIEN_CLIP_STRIP(area);
    if (!strip->director->motion)
        return;
    cairo_set_source_rgba(cairo, 0, 0, 0, 0.25);
    cairo_paint(cairo);
    draw_curve(strip, cairo);
    draw_trim(strip, cairo, width);
    if (mien_director_handle(strip->director, MIEN_HANDLE_LOOP_FIRST).applies)
        draw_loop(strip, cairo);
    if (mien_director_handle(strip->director, MIEN_HANDLE_EXIT).applies)
        draw_exit(strip, cairo);
    draw_playhead(strip, cairo, width);
}

static int handle_at(MienClipStrip *strip, double x, double y)
{
    int nearest = SCRUBBING;
    double least = GRIP;
    for (MienHandle handle = 0; strip->director->motion && handle < MIEN_HANDLE_ENTRY; handle++) {
        /* Of two ends on one frame, the side that is pressed tells which is meant. */
        double distance = fabs(x - handle_x(strip, handle) + (handle % 2 ? -1 : 1));
        if (mien_director_handle(strip->director, handle).applies && distance < least &&
            (handle <= MIEN_HANDLE_LAST) == (y > HEIGHT / 2.0)) {
            least = distance;
            nearest = handle;
        }
    }
    return nearest;
}

static void drag(MienClipStrip *strip, double across)
{
    if (strip->held == NOTHING || !strip->director->motion)
        return;
    int origin = strip->take.first_frame;
    int frame = origin + (int)lround((strip->start_x + across - INSET) / frame_width(strip));
    frame = CLAMP(frame, origin, origin + strip->take.frame_count - 1);
    if (strip->held != SCRUBBING) {
        MienHandlePlace place = mien_director_handle(strip->director, strip->held);
        strip->moved = strip->held;
        strip->moved_to = frame = CLAMP(frame, place.lowest, place.highest);
    }
    mien_director_preview(strip->director, frame);
}

static void press(MienClipStrip *strip, double x, double y)
{
    strip->held = handle_at(strip, x, y);
    strip->start_x = strip->held == SCRUBBING ? x : handle_x(strip, strip->held);
    drag(strip, 0);
}

static void release(MienClipStrip *strip, double across)
{
    MienDirector *director = strip->director;
    drag(strip, across);
    int held = strip->held;
    strip->held = NOTHING;
    if (held == NOTHING || !director->motion)
        return;
    mien_director_preview(director, -1);
    if (held != SCRUBBING && strip->moved_to != mien_director_handle(director, held).frame)
        mien_director_move_handle(director, held, strip->moved_to, FALSE);
    else
        strip->moved = NOTHING;
}

static void hover(MienClipStrip *strip, double x, double y)
{
    gtk_widget_set_cursor_from_name(GTK_WIDGET(strip), handle_at(strip, x, y) == SCRUBBING ? NULL : "col-resize");
}

static void update(MienClipStrip *strip)
{
    const MienMotion *motion = strip->director->motion;
    strip->take = motion->takes[motion->details[strip->director->state].take];
    strip->moved = NOTHING;
    strip->curve = g_renew(float, strip->curve, strip->take.frame_count);
    float highest = mien_gauge_from_rest(motion, MIEN_GAUGE_FACE, &strip->take, strip->curve);
    for (int i = 0; highest > 0 && i < strip->take.frame_count; i++)
        strip->curve[i] /= highest;
    gtk_widget_queue_draw(GTK_WIDGET(strip));
}

static void finalize(GObject *object)
{
    g_free(MIEN_CLIP_STRIP(object)->curve);
    G_OBJECT_CLASS(mien_clip_strip_parent_class)->finalize(object);
}

static void mien_clip_strip_class_init(MienClipStripClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void mien_clip_strip_init(MienClipStrip *strip)
{
    strip->held = strip->moved = NOTHING;
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(strip), draw, NULL, NULL);
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(strip), HEIGHT);
    mien_kit_describe(strip, _("How far the take is from rest. Drag the trim's, the loop's or the exit's handles."));
    GtkGesture *gesture = gtk_gesture_drag_new();
    GtkEventController *motion = gtk_event_controller_motion_new();
    mien_connect(gesture, "drag-begin", press, strip);
    mien_connect(gesture, "drag-update", drag, strip);
    mien_connect(gesture, "drag-end", release, strip);
    mien_connect(motion, "motion", hover, strip);
    gtk_widget_add_controller(GTK_WIDGET(strip), GTK_EVENT_CONTROLLER(gesture));
    gtk_widget_add_controller(GTK_WIDGET(strip), motion);
}

GtkWidget *mien_clip_strip_new(MienDirector *director)
{
    MienClipStrip *strip = g_object_new(MIEN_TYPE_CLIP_STRIP, NULL);
    strip->director = director;
    mien_connect(director, "changed", update, strip);
    mien_connect(director, "moved", gtk_widget_queue_draw, strip);
    return GTK_WIDGET(strip);
}
