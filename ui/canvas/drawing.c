/* Draws the canvas: grid, backdrops, wires, cards, and whatever is being dragged. */
#include "core/editing/picking.h"
#include "ui/canvas/canvas-private.h"
#include "ui/canvas/cards.h"

#include <math.h>

#define GRID_PITCH 100.0
#define LEAST_GRID_PIXELS 36.0
#define WIRE_WIDTH 2.2
#define BUBBLE_WIDTH 300.0

/* How far a card's outline, sockets and a dot's label reach past its bounds. */
#define OVERHANG 60.0

static void draw_grid(MienCanvas *canvas, cairo_t *cairo, int width, int height)
{
    double pitch = GRID_PITCH * canvas->zoom;
    while (pitch < LEAST_GRID_PIXELS)
        pitch *= 2;
    MienPoint zero = mien_canvas_to_widget(canvas, (MienPoint){0});
    mien_set_tint(cairo, MIEN_TINT_GROUND, 1);
    cairo_paint(cairo);
    mien_set_tint(cairo, mien_tint_mix(MIEN_TINT_GROUND, MIEN_TINT_TEXT, 0.03), 1);
    for (int i = 0; i <= width / pitch + 1; i++) {
        cairo_rectangle(cairo, floor(fmod(zero.x, pitch) + i * pitch), 0, 1, height);
        cairo_fill(cairo);
    }
    for (int i = 0; i <= height / pitch + 1; i++) {
        cairo_rectangle(cairo, 0, floor(fmod(zero.y, pitch) + i * pitch), width, 1);
        cairo_fill(cairo);
    }
}

static void draw_wire(const MienPainter *painter, const MienPoint curve[4], MienTint tint, double weight)
{
    cairo_t *cairo = painter->cairo;
    cairo_move_to(cairo, curve[0].x, curve[0].y);
    cairo_curve_to(cairo, curve[1].x, curve[1].y, curve[2].x, curve[2].y, curve[3].x, curve[3].y);
    cairo_set_line_width(cairo, weight * MAX(WIRE_WIDTH, 1.1 / painter->zoom));
    mien_set_tint(cairo, tint, 1);
    cairo_stroke(cairo);
}

static void draw_links(MienCanvas *canvas, const MienPainter *painter, MienRectangle sight)
{
    const GArray *links = mien_canvas_diagram(canvas)->links;
    const MienDrag *drag = &canvas->drag;
    for (guint i = 0; i < links->len; i++) {
        const MienLink *link = &g_array_index(links, MienLink, i);
        MienPoint curve[4];
        mien_link_curve(mien_socket_point(link->from), mien_socket_point(link->to), curve);
        MienRectangle reach = mien_rectangle_grow(mien_rectangle_between(curve[0], curve[3]), curve[1].x - curve[0].x);
        if (!mien_rectangle_overlaps(reach, sight) ||
            (link == drag->link && drag->kind == MIEN_DRAG_WIRE && drag->moved))
            continue;
        gboolean lit = link == canvas->hovered_link ||
                       g_hash_table_contains(painter->selected, link->from->card->name) ||
                       g_hash_table_contains(painter->selected, link->to->card->name);
        if (link == drag->link && drag->kind == MIEN_DRAG_CARDS)
            draw_wire(painter, curve, MIEN_TINT_SELECTED, 2);
        else
            draw_wire(painter, curve, mien_tint_mix(MIEN_TINT_GROUND, mien_type_tint(link->from->type), lit ? 1 : 0.55),
                      lit ? 1.25 : 1);
    }
}

static void draw_loose_wire(const MienPainter *painter, const MienSocket *anchor, MienPoint end, MienTint tint)
{
    MienPoint curve[4], start = mien_socket_point(anchor);
    mien_link_curve(anchor->is_input ? end : start, anchor->is_input ? start : end, curve);
    draw_wire(painter, curve, tint, 1.25);
}

static void draw_drag(MienCanvas *canvas, const MienPainter *painter)
{
    const MienDrag *drag = &canvas->drag;
    cairo_t *cairo = painter->cairo;
    MienPoint pointer = mien_canvas_to_diagram(canvas, canvas->pointer);
    if (canvas->search_socket)
        draw_loose_wire(painter, canvas->search_socket, canvas->search_place,
                        mien_type_tint(canvas->search_socket->type));
    if (drag->kind == MIEN_DRAG_WIRE && drag->moved)
        draw_loose_wire(painter, drag->anchor,
                        drag->target && !drag->refusal ? mien_socket_point(drag->target) : pointer,
                        drag->refusal ? MIEN_TINT_ERROR : mien_type_tint(drag->anchor->type));
    if (drag->kind == MIEN_DRAG_BOX && drag->moved) {
        MienRectangle box = mien_rectangle_between(drag->start, pointer);
        cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
        mien_set_tint(cairo, MIEN_TINT_ACCENT, 0.12);
        cairo_fill_preserve(cairo);
        mien_set_tint(cairo, MIEN_TINT_ACCENT, 0.9);
        cairo_set_line_width(cairo, 1 / painter->zoom);
        cairo_stroke(cairo);
    }
}

/* Above the pointer, in pixels. */
static void draw_refusal(MienCanvas *canvas, cairo_t *cairo, int canvas_width)
{
    const MienLetterStyle style = {13, FALSE, 5};
    const double padding = 8;
    int width, height;
    pango_layout_get_pixel_size(mien_lettering_layout(canvas->lettering, canvas->drag.refusal, style, BUBBLE_WIDTH),
                                &width, &height);
    double above = canvas->pointer.y - height - 3 * padding;
    MienRectangle text = {MAX(MIN(canvas->pointer.x, canvas_width - width - 2 * padding), 2 * padding),
                          above > padding ? above : canvas->pointer.y + 4 * padding, width, height};
    mien_path_rounded(cairo, mien_rectangle_grow(text, padding), padding);
    mien_set_tint(cairo, mien_tint_mix(MIEN_TINT_GROUND, MIEN_TINT_ERROR, 0.35), 1);
    cairo_fill(cairo);
    mien_set_tint(cairo, MIEN_TINT_TEXT, 1);
    text.width = BUBBLE_WIDTH;
    mien_lettering_draw(canvas->lettering, cairo, canvas->drag.refusal, style, text);
}

/* While a box is dragged, what it would select looks selected. */
static GHashTable *selected_names(MienCanvas *canvas)
{
    GHashTable *selected = g_hash_table_new(g_str_hash, g_str_equal);
    const MienDrag *drag = &canvas->drag;
    gboolean boxing = drag->kind == MIEN_DRAG_BOX && drag->names;
    for (const char *const *name = mien_workspace_selection(canvas->workspace); *name && (!boxing || drag->extends);
         name++)
        g_hash_table_add(selected, (gpointer)*name);
    for (int i = 0; boxing && drag->names[i]; i++)
        g_hash_table_add(selected, drag->names[i]);
    return selected;
}

static void draw_cards(const MienPainter *painter, const MienDiagram *diagram, MienRectangle sight, gboolean backdrops)
{
    /* Selected cards come second, so that what is dragged is on top. */
    for (int selected = FALSE; selected <= TRUE; selected++)
        for (guint i = 0; i < diagram->cards->len; i++) {
            const MienCard *card = diagram->cards->pdata[i];
            if ((card->kind == MIEN_CARD_BACKDROP) == backdrops && mien_rectangle_overlaps(card->bounds, sight) &&
                (!backdrops && g_hash_table_contains(painter->selected, card->name)) == selected)
                mien_paint_card(painter, card);
        }
}

void mien_canvas_draw(MienCanvas *canvas, cairo_t *cairo)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    const MienDrag *drag = &canvas->drag;
    int width = gtk_widget_get_width(GTK_WIDGET(canvas)), height = gtk_widget_get_height(GTK_WIDGET(canvas));
    MienRectangle sight = mien_rectangle_grow(
        mien_rectangle_between(canvas->origin, mien_canvas_to_diagram(canvas, (MienPoint){width, height})), OVERHANG);
    g_autoptr(GHashTable) selected = selected_names(canvas);
    gboolean wiring = drag->kind == MIEN_DRAG_WIRE;
    const MienPainter painter = {cairo,
                                 canvas->lettering,
                                 canvas->workspace,
                                 canvas->zoom,
                                 selected,
                                 mien_diagram_card_for_node(diagram, mien_workspace_viewed(canvas->workspace)),
                                 wiring ? drag->target : canvas->hovered_socket,
                                 wiring ? drag->anchor : NULL};
    draw_grid(canvas, cairo, width, height);
    cairo_save(cairo);
    cairo_set_tolerance(cairo, 0.25);
    cairo_scale(cairo, canvas->zoom, canvas->zoom);
    cairo_translate(cairo, -canvas->origin.x, -canvas->origin.y);
    draw_cards(&painter, diagram, sight, TRUE);
    draw_links(canvas, &painter, sight);
    draw_cards(&painter, diagram, sight, FALSE);
    draw_drag(canvas, &painter);
    cairo_restore(cairo);
    if (drag->refusal)
        draw_refusal(canvas, cairo, width);
}
