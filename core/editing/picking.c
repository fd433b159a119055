#include "core/editing/picking.h"

#include <math.h>

#define SWITCH_SIZE 24.0
#define CORNER_SIZE 20.0
#define CURVE_PIECES 24
#define CARD_GAP 16.0

/* A card off to the side counts as this many times further away than one straight ahead. */
#define SIDEWAYS_PENALTY 2.5

MienPoint mien_socket_point(const MienSocket *socket)
{
    MienRectangle bounds = socket->card->bounds;
    double down = socket->card->kind == MIEN_CARD_DOT ? bounds.height / 2
                                                      : MIEN_CARD_HEADER + (socket->row + 0.5) * MIEN_CARD_ROW;
    return (MienPoint){bounds.x + (socket->is_input ? 0 : bounds.width), bounds.y + down};
}

void mien_link_curve(MienPoint from, MienPoint to, MienPoint curve[4])
{
    double pull = MIN(fabs(to.x - from.x) / 2 + fabs(to.y - from.y) / 8, 180);
    curve[0] = from;
    curve[1] = (MienPoint){from.x + pull, from.y};
    curve[2] = (MienPoint){to.x - pull, to.y};
    curve[3] = to;
}

MienRectangle mien_card_view_switch(const MienCard *card)
{
    return (MienRectangle){card->bounds.x + card->bounds.width - SWITCH_SIZE - 4,
                           card->bounds.y + MIEN_CARD_HEADER - SWITCH_SIZE - 3, SWITCH_SIZE, SWITCH_SIZE};
}

MienRectangle mien_card_resize_corner(const MienCard *card)
{
    return (MienRectangle){card->bounds.x + card->bounds.width - CORNER_SIZE,
                           card->bounds.y + card->bounds.height - CORNER_SIZE, CORNER_SIZE, CORNER_SIZE};
}

MienCard *mien_diagram_card_at(const MienDiagram *diagram, MienPoint point)
{
    for (guint i = diagram->cards->len; i-- > 0;) {
        MienCard *card = diagram->cards->pdata[i];
        if (mien_rectangle_holds(card->bounds, point) &&
            (card->kind != MIEN_CARD_BACKDROP || point.y <= card->bounds.y + MIEN_BACKDROP_HEADER ||
             mien_rectangle_holds(mien_card_resize_corner(card), point)))
            return card;
    }
    return NULL;
}

const MienSocket *mien_diagram_socket_at(const MienDiagram *diagram, MienPoint point, double reach)
{
    const MienSocket *nearest = NULL;
    for (guint i = 0; i < diagram->cards->len; i++) {
        const MienCard *card = diagram->cards->pdata[i];
        /* A dot's sockets are beside it, so that the dot itself can be dragged. */
        if (card->kind == MIEN_CARD_DOT && mien_rectangle_holds(mien_rectangle_grow(card->bounds, -2), point))
            return NULL;
        for (guint s = 0; s < card->inputs->len + card->outputs->len; s++) {
            const MienSocket *socket =
                s < card->inputs->len ? card->inputs->pdata[s] : card->outputs->pdata[s - card->inputs->len];
            MienPoint centre = mien_socket_point(socket);
            double distance = hypot(centre.x - point.x, centre.y - point.y);
            if (distance <= reach) {
                reach = distance;
                nearest = socket;
            }
        }
    }
    return nearest;
}

static MienPoint along_curve(const MienPoint curve[4], double t)
{
    const double s = 1 - t, weights[4] = {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
    MienPoint point = {0};
    for (int i = 0; i < 4; i++)
        point = (MienPoint){point.x + weights[i] * curve[i].x, point.y + weights[i] * curve[i].y};
    return point;
}

static double distance_to_segment(MienPoint point, MienPoint a, MienPoint b)
{
    double dx = b.x - a.x, dy = b.y - a.y;
    double t = ((point.x - a.x) * dx + (point.y - a.y) * dy) / MAX(dx * dx + dy * dy, 1e-9);
    t = CLAMP(t, 0, 1);
    return hypot(a.x + t * dx - point.x, a.y + t * dy - point.y);
}

const MienLink *mien_diagram_link_at(const MienDiagram *diagram, MienPoint point, double reach)
{
    const MienLink *nearest = NULL;
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienLink *link = &g_array_index(diagram->links, MienLink, i);
        MienPoint curve[4];
        mien_link_curve(mien_socket_point(link->from), mien_socket_point(link->to), curve);
        if (point.y < MIN(curve[0].y, curve[3].y) - reach || point.y > MAX(curve[0].y, curve[3].y) + reach)
            continue;
        for (int piece = 0; piece < CURVE_PIECES; piece++) {
            double distance = distance_to_segment(point, along_curve(curve, (double)piece / CURVE_PIECES),
                                                  along_curve(curve, (piece + 1.0) / CURVE_PIECES));
            if (distance <= reach) {
                reach = distance;
                nearest = link;
            }
        }
    }
    return nearest;
}

GStrv mien_diagram_names_in(const MienDiagram *diagram, MienRectangle area)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < diagram->cards->len; i++) {
        const MienCard *card = diagram->cards->pdata[i];
        if (card->kind == MIEN_CARD_BACKDROP
                ? mien_rectangle_encloses(area, card->bounds)
                : card->kind != MIEN_CARD_BORDER && mien_rectangle_overlaps(area, card->bounds))
            g_strv_builder_add(names, card->name);
    }
    return g_strv_builder_end(names);
}

const MienCard *mien_diagram_neighbour(const MienDiagram *diagram, const MienCard *card, MienPoint direction)
{
    const MienCard *nearest = NULL;
    double least = INFINITY;
    for (guint i = 0; i < diagram->cards->len; i++) {
        const MienCard *other = diagram->cards->pdata[i];
        double dx = other->bounds.x - card->bounds.x, dy = other->bounds.y - card->bounds.y;
        double ahead = dx * direction.x + dy * direction.y, aside = fabs(dx * direction.y - dy * direction.x);
        if (other->kind != MIEN_CARD_BORDER && ahead > 0 && ahead + SIDEWAYS_PENALTY * aside < least) {
            least = ahead + SIDEWAYS_PENALTY * aside;
            nearest = other;
        }
    }
    return nearest;
}

MienPoint mien_diagram_free_place(const MienDiagram *diagram, MienRectangle wanted)
{
    /* Each card can push it down once. */
    for (guint round = 0; round < diagram->cards->len; round++) {
        double before = wanted.y;
        for (guint i = 0; i < diagram->cards->len; i++) {
            const MienCard *card = diagram->cards->pdata[i];
            if (card->kind != MIEN_CARD_BACKDROP && mien_rectangle_overlaps(card->bounds, wanted))
                wanted.y = card->bounds.y + card->bounds.height + CARD_GAP;
        }
        if (wanted.y == before)
            break;
    }
    return (MienPoint){wanted.x, wanted.y};
}
