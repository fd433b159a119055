#include "ui/canvas/cards.h"

#include "core/base/json.h"
#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/graph/parameter.h"

#include <math.h>

#define RADIUS 8.0
#define PADDING 6.0
#define PICTURE_SIZE (MIEN_CARD_HEADER - 2 * PADDING)
#define SOCKET_RADIUS 5.0
#define SOCKET_INSET 12.0

/* From this zoom on, a card has its title, its picture and its sockets. */
#define TITLE_ZOOM 0.24

static const MienLetterStyle title_style = {14, TRUE, 1}, small_style = {13, FALSE, 1};
static const MienLetterStyle right_style = {13, FALSE, 1, PANGO_ALIGN_RIGHT};

void mien_path_rounded(cairo_t *cairo, MienRectangle bounds, double radius)
{
    double left = bounds.x + radius, right = bounds.x + bounds.width - radius;
    double top = bounds.y + radius, bottom = bounds.y + bounds.height - radius;
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, right, top, radius, -G_PI_2, 0);
    cairo_arc(cairo, right, bottom, radius, 0, G_PI_2);
    cairo_arc(cairo, left, bottom, radius, G_PI_2, G_PI);
    cairo_arc(cairo, left, top, radius, G_PI, 3 * G_PI_2);
    cairo_close_path(cairo);
}

/* Corners too small to see are left square, which Cairo fills several times faster. */
static void fill_panel(const MienPainter *painter, MienRectangle bounds, double radius, MienTint tint, double opacity)
{
    if (painter->zoom < TITLE_ZOOM || radius <= 0)
        cairo_rectangle(painter->cairo, bounds.x, bounds.y, bounds.width, bounds.height);
    else
        mien_path_rounded(painter->cairo, bounds, radius);
    mien_set_tint(painter->cairo, tint, opacity);
    cairo_fill(painter->cairo);
}

static void fill_disc(cairo_t *cairo, MienPoint centre, double radius, MienTint tint)
{
    cairo_arc(cairo, centre.x, centre.y, radius, 0, 2 * G_PI);
    mien_set_tint(cairo, tint, 1);
    cairo_fill(cairo);
}

static double write_text(const MienPainter *painter, const char *text, MienLetterStyle style, MienTint tint,
                         MienRectangle place)
{
    mien_set_tint(painter->cairo, tint, 1);
    return mien_lettering_draw(painter->lettering, painter->cairo, text, style, place);
}

static gboolean is_selected(const MienPainter *painter, const MienCard *card)
{
    return g_hash_table_contains(painter->selected, card->name);
}

static void paint_backdrop(const MienPainter *painter, const MienCard *card)
{
    cairo_t *cairo = painter->cairo;
    MienRectangle bounds = card->bounds, corner = mien_card_resize_corner(card);
    MienTint tint = mien_card_tint(card);
    if (is_selected(painter, card))
        fill_panel(painter, mien_rectangle_grow(bounds, 1.5 / painter->zoom), RADIUS + 2, MIEN_TINT_SELECTED, 1);
    fill_panel(painter, bounds, RADIUS, mien_tint_mix(MIEN_TINT_GROUND, tint, 0.11), 1);
    for (int inset = 6; inset <= 12; inset += 6) {
        cairo_move_to(cairo, corner.x + corner.width - 4, corner.y + inset - 2);
        cairo_line_to(cairo, corner.x + inset - 2, corner.y + corner.height - 4);
    }
    mien_set_tint(cairo, tint, 0.45);
    cairo_set_line_width(cairo, 1.5);
    cairo_stroke(cairo);

    MienRectangle line = {bounds.x + 14, bounds.y + 2, bounds.width - 28, MIEN_BACKDROP_HEADER};
    write_text(painter, card->label, (MienLetterStyle){painter->zoom < MIEN_DETAIL_ZOOM ? 24 : 17, TRUE, 1},
               mien_tint_mix(tint, MIEN_TINT_TEXT, 0.4), line);
    if (painter->zoom < TITLE_ZOOM || !*card->box->note)
        return;
    cairo_save(cairo);
    cairo_rectangle(cairo, bounds.x, bounds.y, bounds.width, bounds.height - PADDING);
    cairo_clip(cairo);
    write_text(painter, card->box->note, (MienLetterStyle){13, FALSE, 50}, MIEN_TINT_QUIET,
               (MienRectangle){line.x, bounds.y + MIEN_BACKDROP_HEADER, line.width, 0});
    cairo_restore(cairo);
}

static void paint_dot(const MienPainter *painter, const MienCard *card)
{
    MienPoint centre = mien_rectangle_centre(card->bounds);
    const MienSocket *output = card->outputs->pdata[0];
    gboolean lit = painter->lit && painter->lit->card == card;
    fill_disc(painter->cairo, centre, MIEN_DOT_SIZE / 2,
              is_selected(painter, card) ? MIEN_TINT_SELECTED
              : lit                      ? MIEN_TINT_QUIET
                                         : MIEN_TINT_CARD);
    fill_disc(painter->cairo, centre, MIEN_DOT_SIZE / 2 - 3, mien_type_tint(output->type));
    if (card->node->label && painter->zoom >= MIEN_DETAIL_ZOOM)
        write_text(painter, card->label, (MienLetterStyle){12, FALSE, 1, PANGO_ALIGN_CENTER}, MIEN_TINT_QUIET,
                   (MienRectangle){centre.x - 60, card->bounds.y - 18, 120, 16});
}

/* A disc takes one value and a diamond a whole set. One that is optional and free is hollow. */
static void paint_socket(const MienPainter *painter, const MienSocket *socket)
{
    cairo_t *cairo = painter->cairo;
    const MienSocket *other = painter->wired;
    gboolean fades = other && other != socket && !mien_sockets_fit(socket, other);
    MienTint tint = mien_tint_mix(MIEN_TINT_CARD, mien_type_tint(socket->type), fades ? 0.2 : 1);
    MienPoint centre = mien_socket_point(socket);
    double radius = SOCKET_RADIUS * (socket == painter->lit ? 1.5 : 1);
    if (socket->flags & MIEN_PORT_SET) {
        radius *= 1.3;
        cairo_move_to(cairo, centre.x - radius, centre.y);
        cairo_line_to(cairo, centre.x, centre.y - radius);
        cairo_line_to(cairo, centre.x + radius, centre.y);
        cairo_line_to(cairo, centre.x, centre.y + radius);
        mien_set_tint(cairo, tint, 1);
        cairo_fill(cairo);
    } else {
        fill_disc(cairo, centre, radius, tint);
    }
    if (socket->flags & MIEN_PORT_OPTIONAL && !socket->wired)
        fill_disc(cairo, centre, SOCKET_RADIUS - 2, MIEN_TINT_GROUND);
}

/* What tells one import or export from another: its file, or its folder and suffix. */
static char *summarise(const MienNode *node)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (const MienParameter *parameter = node->type->parameters; parameter && parameter->id; parameter++) {
        if (parameter->kind != (node->type->inputs ? MIEN_PARAMETER_TEXT : MIEN_PARAMETER_PATH))
            continue;
        g_autoptr(JsonNode) value = mien_parameter_value(node, parameter);
        g_autofree char *name = g_filename_display_basename(mien_json_string(value));
        if (*mien_json_string(value))
            g_strv_builder_add(builder, name);
    }
    g_auto(GStrv) parts = g_strv_builder_end(builder);
    return g_strjoinv(" · ", parts);
}

static void paint_port_labels(const MienPainter *painter, const MienCard *card)
{
    gboolean is_end = card->node && card->node->type && (card->inputs->len == 0 || card->outputs->len == 0);
    for (guint row = 0; row < MAX(card->inputs->len, card->outputs->len); row++) {
        MienRectangle line = {card->bounds.x + SOCKET_INSET, card->bounds.y + MIEN_CARD_HEADER + row * MIEN_CARD_ROW,
                              card->bounds.width - 2 * SOCKET_INSET, MIEN_CARD_ROW};
        const MienSocket *input = row < card->inputs->len ? card->inputs->pdata[row] : NULL;
        const MienSocket *output = row < card->outputs->len ? card->outputs->pdata[row] : NULL;
        MienTint tint = mien_tint_mix(MIEN_TINT_QUIET, MIEN_TINT_TEXT, 0.5);
        double taken = output ? ceil(write_text(painter, output->label, right_style, tint, line)) + PADDING : 0;
        line.width -= taken;
        taken = input ? ceil(write_text(painter, input->label, small_style, tint, line)) + PADDING : 0;
        line.x += taken;
        line.width -= taken;
        g_autofree char *summary = is_end && row == 0 ? summarise(card->node) : NULL;
        if (summary)
            write_text(painter, summary, input ? right_style : small_style, mien_tint_mix(MIEN_TINT_CARD, tint, 0.65),
                       line);
    }
}

static void paint_picture(const MienPainter *painter, const MienCard *card, const MienStanding *standing)
{
    cairo_t *cairo = painter->cairo;
    MienRectangle frame = {card->bounds.x + PADDING, card->bounds.y + PADDING, PICTURE_SIZE, PICTURE_SIZE};
    const char *node = mien_card_result(mien_workspace_diagram(painter->workspace), card);
    cairo_surface_t *picture = node ? mien_thumbnails_get(mien_workspace_thumbnails(painter->workspace), node) : NULL;
    fill_panel(painter, frame, RADIUS / 2, MIEN_TINT_GROUND, 0.55);
    if (!picture)
        return;
    cairo_save(cairo);
    cairo_translate(cairo, frame.x, frame.y);
    double scale = PICTURE_SIZE / cairo_image_surface_get_width(picture);
    cairo_scale(cairo, scale, scale);
    cairo_set_source_surface(cairo, picture, 0, 0);
    cairo_paint_with_alpha(cairo, standing->state == MIEN_STATE_READY || standing->is_export ? 1 : 0.4);
    cairo_restore(cairo);
}

/* An eye: faint, or lit on the viewed card, or on a disc when that is pinned. */
static void paint_view_switch(const MienPainter *painter, const MienCard *card)
{
    cairo_t *cairo = painter->cairo;
    MienPoint centre = mien_rectangle_centre(mien_card_view_switch(card));
    gboolean viewed = card == painter->viewed, pinned = viewed && mien_workspace_pinned(painter->workspace);
    MienTint tint = pinned   ? MIEN_TINT_GROUND
                    : viewed ? MIEN_TINT_ACCENT
                             : mien_tint_mix(MIEN_TINT_CARD, MIEN_TINT_QUIET, 0.6);
    if (pinned)
        fill_disc(cairo, centre, 11, MIEN_TINT_ACCENT);
    fill_disc(cairo, centre, 2.4, tint);
    cairo_move_to(cairo, centre.x - 7.5, centre.y);
    cairo_rel_curve_to(cairo, 4, -6.5, 11, -6.5, 15, 0);
    cairo_rel_curve_to(cairo, -4, 6.5, -11, 6.5, -15, 0);
    cairo_close_path(cairo);
    cairo_set_line_width(cairo, 1.4);
    cairo_stroke(cairo);
}

static void paint_header(const MienPainter *painter, const MienCard *card, const MienStanding *standing)
{
    MienRectangle bounds = card->bounds;
    MienRectangle line = {bounds.x + MIEN_CARD_HEADER + 2, bounds.y + PADDING, bounds.width - MIEN_CARD_HEADER - 8,
                          PICTURE_SIZE / 2};
    MienTint ink = standing->bypassed || standing->state == MIEN_STATE_RESTING ? MIEN_TINT_QUIET : MIEN_TINT_TEXT;
    paint_picture(painter, card, standing);
    g_autofree char *state = mien_standing_describe(standing);
    if (painter->zoom < MIEN_DETAIL_ZOOM) {
        line.height = PICTURE_SIZE;
        write_text(painter, card->label, (MienLetterStyle){17, TRUE, 2}, ink, line);
        line = (MienRectangle){bounds.x + SOCKET_INSET, bounds.y + MIEN_CARD_HEADER, bounds.width - 2 * SOCKET_INSET,
                               MIEN_CARD_ROW + 2};
        write_text(painter, state, (MienLetterStyle){17, FALSE, 1}, mien_standing_tint(standing), line);
        return;
    }
    write_text(painter, card->label, title_style, ink, line);
    line.y += line.height;
    line.width -= card->outputs->len > 0 ? mien_card_view_switch(card).width : 0;
    write_text(painter, state, small_style, mien_standing_tint(standing), line);
    if (card->outputs->len > 0)
        paint_view_switch(painter, card);
}

/* A strip along the foot fills as the work goes on, and tells the state where the card is too small for words. */
static void paint_state_strip(const MienPainter *painter, const MienCard *card, const MienStanding *standing)
{
    gboolean running = standing->state == MIEN_STATE_RUNNING;
    MienTint tint = mien_standing_tint(standing);
    if (tint == MIEN_TINT_QUIET || (painter->zoom >= TITLE_ZOOM && !running))
        return;
    double height = painter->zoom < TITLE_ZOOM ? 10 : 3;
    MienRectangle strip = {card->bounds.x + SOCKET_INSET, card->bounds.y + card->bounds.height - 1.7 * height,
                           card->bounds.width - 2 * SOCKET_INSET, height};
    if (running) {
        fill_panel(painter, strip, 0, tint, 0.25);
        strip.width *= standing->fraction;
    }
    fill_panel(painter, strip, 0, tint, 0.85);
}

static void paint_body(const MienPainter *painter, const MienCard *card, const MienStanding *standing)
{
    MienRectangle bounds = card->bounds;
    double pixel = 1 / MIN(painter->zoom, 1);
    gboolean failed = standing->state == MIEN_STATE_FAILED && !standing->bypassed;
    gboolean idle = standing->bypassed || standing->state == MIEN_STATE_RESTING || card->kind == MIEN_CARD_BORDER;
    MienTint body = mien_tint_mix(MIEN_TINT_GROUND, MIEN_TINT_CARD, idle ? 0.5 : 1);
    if (card->kind == MIEN_CARD_GROUP)
        fill_panel(painter, (MienRectangle){bounds.x + 7, bounds.y - 7, bounds.width - 14, 20}, RADIUS, 0x5a5a66, 1);
    if (is_selected(painter, card) || failed || card == painter->viewed) {
        MienTint edge = is_selected(painter, card) ? MIEN_TINT_SELECTED : failed ? MIEN_TINT_ERROR : MIEN_TINT_ACCENT;
        fill_panel(painter, mien_rectangle_grow(bounds, 1.6 * pixel), RADIUS + 1.6 * pixel, edge, 1);
    }
    fill_panel(painter, bounds, RADIUS, body, 1);
    bounds.height = MIEN_CARD_HEADER;
    fill_panel(painter, bounds, RADIUS, mien_tint_mix(body, mien_card_tint(card), idle ? 0.08 : 0.27), 1);
}

void mien_paint_card(const MienPainter *painter, const MienCard *card)
{
    if (card->kind == MIEN_CARD_BACKDROP || card->kind == MIEN_CARD_DOT) {
        (card->kind == MIEN_CARD_DOT ? paint_dot : paint_backdrop)(painter, card);
        return;
    }
    MienStanding standing = mien_card_standing(card, mien_workspace_evaluator(painter->workspace));
    paint_body(painter, card, &standing);
    paint_state_strip(painter, card, &standing);
    if (painter->zoom < TITLE_ZOOM)
        return;
    if (card->kind == MIEN_CARD_BORDER)
        write_text(painter, card->label, (MienLetterStyle){17, TRUE, 1, PANGO_ALIGN_CENTER}, MIEN_TINT_QUIET,
                   (MienRectangle){card->bounds.x, card->bounds.y, card->bounds.width, MIEN_CARD_HEADER});
    else
        paint_header(painter, card, &standing);
    if (painter->zoom >= MIEN_DETAIL_ZOOM)
        paint_port_labels(painter, card);
    for (guint i = 0; i < card->inputs->len; i++)
        paint_socket(painter, card->inputs->pdata[i]);
    for (guint i = 0; i < card->outputs->len; i++)
        paint_socket(painter, card->outputs->pdata[i]);
}
