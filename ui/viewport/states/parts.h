/* The parts of the state view. Each follows a director, which outlives it. */
#pragma once

#include "ui/viewport/pane/pane.h"
#include "ui/viewport/states/director.h"

#include <adwaita.h>

/* diagram.c. The states, one under another, with their transitions as arcs and what plays lit up. A click plays and
 * selects a state, and a drag from one to another joins them. It activates "states.show" on a click. */
GtkWidget *mien_state_diagram_new(MienDirector *director);

/* The middle of a state's box, in the diagram's pixels. */
MienVec2 mien_state_diagram_place(GtkWidget *diagram, int state);

/* strip.c. The selected state's take, with handles for its trim, its loop and its exit. A drag elsewhere scrubs. */
GtkWidget *mien_clip_strip_new(MienDirector *director);

/* Where a frame is, in the strip's pixels. */
float mien_clip_strip_x(GtkWidget *widget, int frame);

/* form.c. The selected state's and the selected transition's numbers. */
GtkWidget *mien_state_form_new(MienDirector *director);

/* drawing.c. For the two that draw themselves. */
void mien_states_set_colour(cairo_t *cairo, MienVec3 colour, double opacity);
void mien_states_round_box(cairo_t *cairo, double x, double y, double width, double height, double radius);

/* Draws one line of text, cut to `width`, with the middle of its left edge at `place`. */
void mien_states_draw_text(cairo_t *cairo, GtkWidget *widget, MienVec2 place, double width, const char *text,
                           gboolean is_small);

#define MIEN_STATES_WHITE ((MienVec3){1, 1, 1})
#define MIEN_STATES_AMBER ((MienVec3){0.97f, 0.82f, 0.36f})
#define MIEN_STATES_BLUE ((MienVec3){0.47f, 0.68f, 0.93f})
