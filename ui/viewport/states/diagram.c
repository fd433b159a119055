#include "ui/viewport/states/parts.h"

#include "core/render/palette.h"
#include "ui/viewport/kit.h"

/* In pixels. */
#define MARGIN 10
#define BOX_WIDTH 156
#define BOX_HEIGHT 42
#define PITCH 52
#define ARC_ROOM 58
#define ARROW 6
#define PADDING 9

#define MIEN_TYPE_STATE_DIAGRAM (mien_state_diagram_get_type())
G_DECLARE_FINAL_TYPE(MienStateDiagram, mien_state_diagram, MIEN, STATE_DIAGRAM, GtkDrawingArea)

struct _MienStateDiagram {
    GtkDrawingArea parent;
    MienDirector *director;
    int pressed; /* the state that a drag began on, or −1 */
    MienVec2 start, pointer;
};

G_DEFINE_FINAL_TYPE(MienStateDiagram, mien_state_diagram, GTK_TYPE_DRAWING_AREA)

/* The first state is on top, and the others keep their order. */
static int row_of(const MienMotion *motion, int state)
{
    return state == motion->start ? 0 : state + (state < motion->start);
}

MienVec2 mien_state_diagram_place(GtkWidget *diagram, int state)
{
    int row = row_of(MIEN_STATE_DIAGRAM(diagram)->director->motion, state);
    return (MienVec2){MARGIN + BOX_WIDTH / 2.0f, MARGIN + BOX_HEIGHT / 2.0f + (float)row * PITCH};
}

static int state_at(MienStateDiagram *diagram, MienVec2 place)
{
    for (int state = 0; state < diagram->director->motion->state_count; state++) {
        MienVec2 middle = mien_state_diagram_place(GTK_WIDGET(diagram), state);
        if (fabsf(place.x - middle.x) <= BOX_WIDTH / 2.0f && fabsf(place.y - middle.y) <= BOX_HEIGHT / 2.0f)
            return state;
    }
    return -1;
}

static char *describe(const MienMotion *motion, int state)
{
    const MienPlayTransition *way_out = mien_motion_way_out(motion, state);
    double seconds = (double)(motion->states[state].last - motion->states[state].first) / motion->frame_rate;
    if (!motion->details[state].is_reachable)
        return g_strdup(_("Unreachable"));
    if (!way_out)
        return g_strdup_printf(_("%.1f s, then holds"), seconds);
    if (mien_transition_is_loop(way_out))
        return g_strdup_printf(_("%.1f s, loops"), seconds);
    return g_strdup_printf(_("%.1f s, then %s"), seconds, motion->state_names[way_out->to]);
}

static void draw_state(MienStateDiagram *diagram, cairo_t *cairo, int state)
{
    const MienDirector *director = diagram->director;
    const MienMotion *motion = director->motion;
    MienVec2 middle = mien_state_diagram_place(GTK_WIDGET(diagram), state);
    float left = MARGIN, top = middle.y - BOX_HEIGHT / 2.0f;
    MienVec3 colour = mien_series_colour(state);
    cairo_save(cairo);
    mien_states_round_box(cairo, left, top, BOX_WIDTH, BOX_HEIGHT, 7);
    cairo_clip(cairo);
    mien_states_set_colour(cairo, colour, 0.12 + 0.45 * mien_player_share(&director->player, state));
    cairo_paint(cairo);
    MienPlayState clip = motion->states[state];
    if (director->player.playing.state == state) {
        double along = (director->player.playing.frame - clip.first) / MAX(clip.last - clip.first, 1);
        mien_states_set_colour(cairo, MIEN_STATES_WHITE, 0.9);
        cairo_rectangle(cairo, left, top + BOX_HEIGHT - 3, along * BOX_WIDTH, 3);
        cairo_fill(cairo);
    }
    cairo_restore(cairo);
    gboolean is_selected = state == director->state, is_reachable = motion->details[state].is_reachable;
    mien_states_round_box(cairo, left + 0.5, top + 0.5, BOX_WIDTH - 1, BOX_HEIGHT - 1, 7);
    mien_states_set_colour(cairo, is_selected ? MIEN_STATES_WHITE : colour, is_selected ? 0.95 : 0.55);
    cairo_set_line_width(cairo, is_selected ? 1.5 : 1);
    cairo_stroke(cairo);

    g_autofree char *summary = describe(motion, state);
    mien_states_set_colour(cairo, MIEN_STATES_WHITE, 0.95);
    mien_states_draw_text(cairo, GTK_WIDGET(diagram), (MienVec2){left + PADDING, top + 12}, BOX_WIDTH - 2 * PADDING,
                          motion->state_names[state], FALSE);
    mien_states_set_colour(cairo, is_reachable ? MIEN_STATES_WHITE : MIEN_STATES_AMBER, is_reachable ? 0.7 : 1);
    mien_states_draw_text(cairo, GTK_WIDGET(diagram), (MienVec2){left + PADDING, top + 29}, BOX_WIDTH - 2 * PADDING,
                          summary, TRUE);
}

/* It leaves a box below its middle and enters above. One that waits for a trigger is dashed. */
static void draw_transition(MienStateDiagram *diagram, cairo_t *cairo, const MienPlayTransition *transition)
{
    const MienDirector *director = diagram->director;
    float from = mien_state_diagram_place(GTK_WIDGET(diagram), transition->from).y + 11;
    float to = mien_state_diagram_place(GTK_WIDGET(diagram), transition->to).y -
               (mien_transition_is_loop(transition) ? -1 : 9);
    float edge = MARGIN + BOX_WIDTH + 1, rows = fabsf(to - from) / PITCH;
    float reach = edge + 14 + 1.3f * (ARC_ROOM - 14) * rows / (rows + 2);
    gboolean is_selected = transition == mien_director_transition(director);
    mien_states_set_colour(cairo, is_selected ? MIEN_STATES_WHITE : mien_series_colour(transition->from),
                           is_selected ? 1 : 0.8);
    cairo_set_line_width(cairo, is_selected ? 2 : 1.3);
    cairo_set_dash(cairo, (const double[]){4, 3}, transition->trigger == MIEN_NO_TRIGGER ? 0 : 2, 0);
    cairo_move_to(cairo, edge, from);
    cairo_curve_to(cairo, reach, from, reach, to, edge + ARROW, to);
    cairo_stroke(cairo);
    cairo_set_dash(cairo, NULL, 0, 0);
    cairo_move_to(cairo, edge, to);
    cairo_rel_line_to(cairo, ARROW + 1, -ARROW / 1.6);
    cairo_rel_line_to(cairo, 0, ARROW / 0.8);
    cairo_fill(cairo);
}

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer unused)
{
    MienStateDiagram *diagram = MIEN_STATE_DIAGRAM(area);
    const MienMotion *motion = diagram->director->motion;
    for (int i = 0; motion && i < motion->transition_count; i++)
        if (motion->transitions[i].from != MIEN_ANY_STATE)
            draw_transition(diagram, cairo, &motion->transitions[i]);
    for (int state = 0; motion && state < motion->state_count; state++)
        draw_state(diagram, cairo, state);
    if (!motion || diagram->pressed < 0 || state_at(diagram, diagram->pointer) == diagram->pressed)
        return;
    mien_states_set_colour(cairo, MIEN_STATES_WHITE, 0.9);
    cairo_set_line_width(cairo, 2);
    cairo_move_to(cairo, diagram->start.x, diagram->start.y);
    cairo_line_to(cairo, diagram->pointer.x, diagram->pointer.y);
    cairo_stroke(cairo);
}

static void press(MienStateDiagram *diagram, double x, double y)
{
    diagram->start = diagram->pointer = (MienVec2){(float)x, (float)y};
    diagram->pressed = state_at(diagram, diagram->start);
}

static void drag(MienStateDiagram *diagram, double across, double down)
{
    diagram->pointer = (MienVec2){diagram->start.x + (float)across, diagram->start.y + (float)down};
    gtk_widget_queue_draw(GTK_WIDGET(diagram));
}

static void release(MienStateDiagram *diagram, double across, double down)
{
    MienDirector *director = diagram->director;
    drag(diagram, across, down);
    int from = diagram->pressed, to = director->motion ? state_at(diagram, diagram->pointer) : -1;
    diagram->pressed = -1;
    if (from < 0 || to < 0)
        return;
    gtk_widget_activate_action(GTK_WIDGET(diagram), "states.show", NULL);
    if (from != to) {
        mien_director_add_transition(director, from, to);
        return;
    }
    mien_director_select(director, to, NULL);
    mien_director_audition(director, to);
}

static void update(MienStateDiagram *diagram)
{
    int count = diagram->director->motion->state_count;
    if (diagram->pressed >= count)
        diagram->pressed = -1;
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(diagram), 2 * MARGIN + BOX_HEIGHT + (count - 1) * PITCH);
    gtk_widget_queue_draw(GTK_WIDGET(diagram));
}

static void mien_state_diagram_class_init(MienStateDiagramClass *class) {}

static void mien_state_diagram_init(MienStateDiagram *diagram)
{
    diagram->pressed = -1;
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(diagram), draw, NULL, NULL);
    gtk_drawing_area_set_content_width(GTK_DRAWING_AREA(diagram), MARGIN + BOX_WIDTH + ARC_ROOM);
    mien_kit_describe(diagram, _("Click a state to play and edit it. Drag from one to another to join them."));
    GtkGesture *gesture = gtk_gesture_drag_new();
    mien_connect(gesture, "drag-begin", press, diagram);
    mien_connect(gesture, "drag-update", drag, diagram);
    mien_connect(gesture, "drag-end", release, diagram);
    gtk_widget_add_controller(GTK_WIDGET(diagram), GTK_EVENT_CONTROLLER(gesture));
}

GtkWidget *mien_state_diagram_new(MienDirector *director)
{
    MienStateDiagram *diagram = g_object_new(MIEN_TYPE_STATE_DIAGRAM, NULL);
    diagram->director = director;
    mien_connect(director, "changed", update, diagram);
    mien_connect(director, "moved", gtk_widget_queue_draw, diagram);
    return GTK_WIDGET(diagram);
}
