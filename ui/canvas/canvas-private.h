/* What the canvas's files share. */
#pragma once

#include "ui/canvas/canvas.h"
#include "ui/canvas/lettering.h"

typedef enum {
    MIEN_DRAG_NONE,
    MIEN_DRAG_PAN,
    MIEN_DRAG_BOX,
    MIEN_DRAG_CARDS,
    MIEN_DRAG_WIRE,
    MIEN_DRAG_RESIZE,
} MienDragKind;

/* Its pointers are into the diagram, so it ends when the diagram is replaced. Dragged cards are moved in the diagram
 * itself, and in the graph only on release. */
typedef struct {
    MienDragKind kind;
    MienPoint start; /* in the diagram */
    gboolean moved, extends;
    MienCard *card;           /* that was pressed */
    GStrv names;              /* the cards that move */
    MienPoint shift;          /* how far they have, or how much a backdrop has grown */
    const MienLink *link;     /* the one that a card would go into, or that was pulled off its input */
    const MienSocket *anchor; /* a wire's fixed end */
    const MienSocket *target;
    char *refusal; /* why the wire cannot end at the target */
} MienDrag;

struct _MienCanvas {
    GtkWidget parent;
    MienWorkspace *workspace;
    GSimpleActionGroup *actions;
    GMenuModel *menu;
    GtkWidget *search, *context_menu;
    MienLettering *lettering;

    MienPoint origin; /* the point of the diagram at the widget's top left */
    double zoom, zoom_before_pinch;
    gboolean follows_diagram; /* all stays framed until the user takes over the view */

    MienPoint pointer; /* in the widget */
    gboolean has_pointer;
    const MienSocket *hovered_socket;
    const MienLink *hovered_link;
    MienDrag drag;

    MienPoint search_place;          /* in the diagram */
    const MienSocket *search_socket; /* to wire the new card to */
};

/* canvas.c */

void mien_canvas_zoom_at(MienCanvas *canvas, double zoom, MienPoint fixed);
void mien_canvas_frame_all(MienCanvas *canvas);

/* Pans as little as it takes to show the selection. */
void mien_canvas_show_selection(MienCanvas *canvas);

/* Where new things go, in the diagram: under the pointer, or else in the middle. */
MienPoint mien_canvas_place(MienCanvas *canvas);

void mien_canvas_pop_up(MienCanvas *canvas, GtkWidget *popover, MienPoint place);

static inline const MienDiagram *mien_canvas_diagram(MienCanvas *canvas)
{
    return mien_workspace_diagram(canvas->workspace);
}

/* drawing.c */

void mien_canvas_draw(MienCanvas *canvas, cairo_t *cairo);

/* pointer.c */

void mien_canvas_set_up_pointer(MienCanvas *canvas);

/* Drops the drag without an edit, and without putting the diagram back. */
void mien_canvas_forget_drag(MienCanvas *canvas);

/* Puts the diagram back too. Returns whether there was a drag. */
gboolean mien_canvas_cancel_drag(MienCanvas *canvas);

/* commands.c */

void mien_canvas_set_up_commands(MienCanvas *canvas);
void mien_canvas_update_commands(MienCanvas *canvas);

/* Pins the card's result in the viewer, or unpins it. */
void mien_canvas_toggle_pin(MienCanvas *canvas, const MienCard *card);

/* adding.c */

void mien_canvas_set_up_adding(MienCanvas *canvas);

/* Opens the search for a card to add at `place`; with `socket`, only for those that can be wired to it. */
void mien_canvas_search(MienCanvas *canvas, MienPoint place, const MienSocket *socket);

void mien_canvas_copy(MienCanvas *canvas);
void mien_canvas_paste(MienCanvas *canvas);
