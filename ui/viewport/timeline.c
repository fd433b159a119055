#include "ui/viewport/timeline.h"

#include "core/render/palette.h"
#include "ui/viewport/kit.h"

#define BUSIEST_CURVES 4

/* In pixels: the whole track, the row of names at its top, and the ruler at its bottom. */
#define TRACK_HEIGHT 62
#define NAMES_HEIGHT 14
#define RULER_HEIGHT 13
#define LEAST_TICK_SPACING 56

struct _MienTimeline {
    AdwBin parent;
    GtkWidget *play, *track, *counter, *clock, *head;
    GtkAdjustment *frame;
    MienTake *take;
    int *busiest;
    int highlighted; /* a channel, or -1 */
    GArray *marks;
    guint tick; /* set while it plays */
    double time;
    gint64 last_tick;
};

G_DEFINE_FINAL_TYPE(MienTimeline, mien_timeline, ADW_TYPE_BIN)

static guint frame_changed_signal;

static double duration(const MienTake *take)
{
    return take->times[take->frame_count - 1] - take->times[0];
}

static double frame_x(const MienTake *take, int frame, int width)
{
    return 1 + (width - 2.0) * frame / MAX(take->frame_count - 1, 1);
}

/* Returns the text's width. */
static int draw_text(GtkWidget *widget, cairo_t *cairo, double x, double y, const char *text)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width;
    pango_layout_get_pixel_size(layout, &width, NULL);
    cairo_move_to(cairo, x, y);
    if (x + width <= gtk_widget_get_width(widget))
        pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
    return width;
}

static void draw_ruler(const MienTimeline *timeline, cairo_t *cairo, int width, int height)
{
    const MienTake *take = timeline->take;
    double least = duration(take) * LEAST_TICK_SPACING / width, decade = pow(10, floor(log10(least)));
    double step = decade * (least > 5 * decade ? 10 : least > 2 * decade ? 5 : 2);
    for (int tick = 0; least > 0 && tick * step < duration(take); tick++) {
        double x = floor(frame_x(take, mien_take_frame_at(take, take->times[0] + tick * step), width));
        cairo_set_source_rgba(cairo, 1, 1, 1, 0.09);
        cairo_rectangle(cairo, x, NAMES_HEIGHT, 1, height);
        cairo_fill(cairo);
        cairo_set_source_rgba(cairo, 1, 1, 1, 0.5);
        g_autofree char *text = g_strdup_printf(_("%g s"), tick * step);
        draw_text(timeline->track, cairo, x + 3, height - RULER_HEIGHT, text);
    }
}

/* Where frames outnumber pixels, each pixel shows its highest weight, so that no blink is lost. */
static void draw_curve(const MienTake *take, int channel, cairo_t *cairo, int width, int height)
{
    int steps = MIN(take->frame_count, width);
    for (int step = 0; step < steps; step++) {
        int first = (int)((gint64)step * take->frame_count / steps),
            end = (int)((step + 1LL) * take->frame_count / steps);
        float weight = 0;
        for (int frame = first; frame < end; frame++)
            weight = MAX(weight, mien_take_weights(take, frame)[channel]);
        cairo_line_to(cairo, frame_x(take, first, width),
                      height - RULER_HEIGHT - MIN(weight, 1) * (height - RULER_HEIGHT - NAMES_HEIGHT - 1));
    }
    cairo_stroke(cairo);
}

static void draw_curves(const MienTimeline *timeline, cairo_t *cairo, int width, int height)
{
    const MienTake *take = timeline->take;
    double x = 5;
    for (int i = -1; i < MIN(take->channel_count, BUSIEST_CURVES); i++) {
        int channel = i < 0 ? timeline->highlighted : timeline->busiest[i];
        if (channel < 0 || (i >= 0 && channel == timeline->highlighted))
            continue;
        GdkRGBA colour = i < 0 ? (GdkRGBA){1, 1, 1, 1}
                               : mien_kit_colour(mien_series_colour(i), timeline->highlighted < 0 ? 0.9f : 0.55f);
        gdk_cairo_set_source_rgba(cairo, &colour);
        cairo_set_line_width(cairo, i < 0 ? 1.6 : 1.1);
        draw_curve(take, channel, cairo, width, height);
        x += draw_text(timeline->track, cairo, x, 0, take->channel_names[channel]) + 10;
    }
}

/* A bar for each pixel's worst frame, whose height is the root of the share of markers that are hidden. */
static void draw_gaps(const MienTimeline *timeline, cairo_t *cairo, int width, int height)
{
    const MienTake *take = timeline->take;
    int steps = MIN(take->frame_count, width);
    cairo_set_source_rgba(cairo, 0.92, 0.36, 0.32, 0.85);
    for (int step = 0; step < steps; step++) {
        int worst = 0;
        for (gint64 frame = (gint64)step * take->frame_count / steps; frame < (step + 1LL) * take->frame_count / steps;
             frame++) {
            int hidden = 0;
            for (int marker = 0; marker < take->marker_count; marker++)
                hidden += isnan(mien_take_markers(take, (int)frame)[marker].x) != 0;
            worst = MAX(worst, hidden);
        }
        cairo_rectangle(cairo, (double)step * width / steps, height - RULER_HEIGHT, (double)width / steps,
                        -sqrt((double)worst / take->marker_count) * (height - RULER_HEIGHT - NAMES_HEIGHT));
    }
    cairo_fill(cairo);
    draw_text(timeline->track, cairo, 5, 0, _("hidden markers"));
}

static void draw_track(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer data)
{
    const MienTimeline *timeline = data;
    if (!timeline->take)
        return;
    draw_ruler(timeline, cairo, width, height);
    if (timeline->take->channel_count > 0)
        draw_curves(timeline, cairo, width, height);
    else if (timeline->take->marker_count > 0)
        draw_gaps(timeline, cairo, width, height);
    cairo_set_source_rgb(cairo, 0.98, 0.83, 0.25);
    for (guint i = 0; timeline->marks && i < timeline->marks->len; i++) {
        cairo_move_to(cairo, frame_x(timeline->take, g_array_index(timeline->marks, int, i), width), height - 9);
        cairo_rel_line_to(cairo, 5, 9);
        cairo_rel_line_to(cairo, -10, 0);
        cairo_fill(cairo);
    }
}

int mien_timeline_frame(MienTimeline *timeline)
{
    return (int)round(gtk_adjustment_get_value(timeline->frame));
}

void mien_timeline_set_frame(MienTimeline *timeline, int frame)
{
    gtk_adjustment_set_value(timeline->frame, frame);
}

static void update_counter(MienTimeline *timeline)
{
    const MienTake *take = timeline->take;
    int frame = MIN(mien_timeline_frame(timeline), take->frame_count - 1);
    g_autofree char *counter = g_strdup_printf("%d", frame);
    g_autofree char *clock = g_strdup_printf(_("%.2f s"), take->times[frame] - take->times[0]);
    gtk_inscription_set_text(GTK_INSCRIPTION(timeline->counter), counter);
    gtk_inscription_set_text(GTK_INSCRIPTION(timeline->clock), clock);
}

static void frame_changed(MienTimeline *timeline)
{
    if (!timeline->take)
        return;
    update_counter(timeline);
    g_signal_emit(timeline, frame_changed_signal, 0);
}

static gboolean advance(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
    MienTimeline *timeline = MIEN_TIMELINE(widget);
    const MienTake *take = timeline->take;
    gint64 now = gdk_frame_clock_get_frame_time(clock);
    if (!timeline->last_tick)
        timeline->time = take->times[mien_timeline_frame(timeline)] - take->times[0];
    else if (duration(take) > 0)
        timeline->time = fmod(timeline->time + (double)(now - timeline->last_tick) / G_USEC_PER_SEC, duration(take));
    timeline->last_tick = now;
    mien_timeline_set_frame(timeline, mien_take_frame_at(take, take->times[0] + timeline->time));
    return G_SOURCE_CONTINUE;
}

gboolean mien_timeline_is_playing(MienTimeline *timeline)
{
    return timeline->tick != 0;
}

void mien_timeline_set_playing(MienTimeline *timeline, gboolean playing)
{
    if (timeline->tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(timeline), timeline->tick);
    timeline->tick =
        playing && timeline->take ? gtk_widget_add_tick_callback(GTK_WIDGET(timeline), advance, NULL, NULL) : 0;
    timeline->last_tick = 0;
    gtk_button_set_icon_name(GTK_BUTTON(timeline->play),
                             timeline->tick ? "media-playback-pause-symbolic" : "media-playback-start-symbolic");
}

static gboolean scrub(MienTimeline *timeline)
{
    mien_timeline_set_playing(timeline, FALSE);
    return FALSE;
}

void mien_timeline_set_take(MienTimeline *timeline, const MienTake *take)
{
    if (take == timeline->take)
        return;
    /* With no take, moving the frame tells nobody. */
    g_clear_pointer(&timeline->take, mien_take_release);
    if (take) {
        gtk_adjustment_set_upper(timeline->frame, take->frame_count - 1);
        mien_timeline_set_frame(timeline, mien_timeline_frame(timeline));
    }
    timeline->take = mien_value_ref(take);
    g_free(timeline->busiest);
    timeline->busiest = take ? mien_busiest_channels(take) : NULL;
    timeline->highlighted = -1;
    mien_timeline_set_playing(timeline, mien_timeline_is_playing(timeline));
    gtk_widget_set_visible(GTK_WIDGET(timeline), take != NULL);
    gtk_widget_set_visible(timeline->head, take && take->head);
    gtk_widget_queue_draw(timeline->track);
    if (take)
        update_counter(timeline);
}

void mien_timeline_highlight(MienTimeline *timeline, const char *channel)
{
    if (!timeline->take)
        return;
    timeline->highlighted = mien_names_find(timeline->take->channel_names, timeline->take->channel_count, channel);
    gtk_widget_queue_draw(timeline->track);
}

void mien_timeline_set_marks(MienTimeline *timeline, GArray *frames)
{
    g_clear_pointer(&timeline->marks, g_array_unref);
    timeline->marks = g_array_ref(frames);
    gtk_widget_queue_draw(timeline->track);
}

static void finalize(GObject *object)
{
    MienTimeline *timeline = MIEN_TIMELINE(object);
    mien_value_unref(timeline->take);
    g_free(timeline->busiest);
    g_clear_pointer(&timeline->marks, g_array_unref);
    G_OBJECT_CLASS(mien_timeline_parent_class)->finalize(object);
}

static void mien_timeline_class_init(MienTimelineClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "timeline");
    frame_changed_signal = mien_signal_new("frame-changed", class, G_TYPE_NONE);
}

/* Unlike a label, an inscription changes its text without the window being laid out again. */
static GtkWidget *new_readout(const char *css_class)
{
    GtkWidget *readout = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 7, "nat-chars", 7, "xalign", 0.5, NULL);
    gtk_widget_set_css_classes(readout, (const char *[]){"numeric", css_class, NULL});
    return readout;
}

static void mien_timeline_init(MienTimeline *timeline)
{
    timeline->frame = gtk_adjustment_new(0, 0, 0, 1, 30, 0);
    g_signal_connect_swapped(timeline->frame, "value-changed", G_CALLBACK(frame_changed), timeline);
    /* The playhead is a slider laid over the track, so it can be worked by keyboard and by screen readers. */
    GtkWidget *playhead = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, timeline->frame), *overlay = gtk_overlay_new();
    gtk_range_set_round_digits(GTK_RANGE(playhead), 0);
    mien_set_accessible_label(playhead, _("Frame"));
    g_signal_connect_swapped(playhead, "change-value", G_CALLBACK(scrub), timeline);
    timeline->track = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", TRACK_HEIGHT, "hexpand", TRUE, NULL);
    gtk_widget_add_css_class(timeline->track, "track");
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(timeline->track), draw_track, timeline, NULL);
    gtk_overlay_set_child(GTK_OVERLAY(overlay), timeline->track);
    mien_kit_float(overlay, playhead, GTK_ALIGN_FILL, GTK_ALIGN_FILL, TRUE);

    timeline->play = mien_kit_button("media-playback-start-symbolic", _("Play or pause (Space)"), "viewer.play");
    timeline->head = mien_kit_toggle(_("Head"), _("Show the head's motion (H)"), "viewer.head");
    timeline->counter = new_readout("heading");
    timeline->clock = new_readout("caption");
    GtkWidget *readouts = mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, timeline->counter, timeline->clock, NULL);
    gtk_widget_set_valign(readouts, GTK_ALIGN_CENTER);
    GtkWidget *mark = mien_kit_button(_("Mark"), _("Set or remove a marker on this frame (M)"), "viewer.mark");
    GtkWidget *buttons = mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, mark, timeline->head, NULL);
    gtk_widget_set_valign(buttons, GTK_ALIGN_CENTER);
    adw_bin_set_child(ADW_BIN(timeline), mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", timeline->play, readouts,
                                                      overlay, buttons, NULL));
    gtk_widget_hide(GTK_WIDGET(timeline));
}

GtkWidget *mien_timeline_new(void)
{
    return g_object_new(MIEN_TYPE_TIMELINE, NULL);
}
