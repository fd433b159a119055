#include "core/editing/layout.h"

#include "core/editing/selection.h"

#include <math.h>

#define COLUMN_PITCH (MIEN_CARD_WIDTH + 62)
#define ROW_GAP 22.0

/* Sweeps, alternately to the right and to the left. The order within columns settles in fewer. */
#define SWEEPS 9

typedef struct {
    const MienCard *card;
    GPtrArray *sources, *sinks; /* of Place */
    int column;                 /* -1 until it is known */
    gboolean on_path;
    MienRectangle bounds;
} Place;

static void free_place(gpointer data)
{
    Place *place = data;
    g_ptr_array_unref(place->sources);
    g_ptr_array_unref(place->sinks);
    g_free(place);
}

static GPtrArray *make_places(const MienDiagram *diagram, const char *const *names, GHashTable *by_card)
{
    GPtrArray *places = g_ptr_array_new_with_free_func(free_place);
    for (int i = 0; names[i]; i++) {
        const MienCard *card = mien_diagram_card(diagram, names[i]);
        if (card->kind == MIEN_CARD_BACKDROP)
            continue;
        Place *place = g_new(Place, 1);
        *place = (Place){card, g_ptr_array_new(), g_ptr_array_new(), -1, FALSE, card->bounds};
        g_ptr_array_add(places, place);
        g_hash_table_insert(by_card, (gpointer)card, place);
    }
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienLink *link = &g_array_index(diagram->links, MienLink, i);
        Place *from = g_hash_table_lookup(by_card, link->from->card),
              *to = g_hash_table_lookup(by_card, link->to->card);
        if (from && to) {
            g_ptr_array_add(from->sinks, to);
            g_ptr_array_add(to->sources, from);
        }
    }
    return places;
}

/* The length of the longest chain that leads here. Groups can feed each other: the wire that closes a loop is left out.
 */
static int find_column(Place *place)
{
    if (place->column >= 0 || place->on_path)
        return place->column;
    place->on_path = TRUE;
    int column = 0;
    for (guint i = 0; i < place->sources->len; i++) {
        int before = find_column(place->sources->pdata[i]);
        column = MAX(column, before + 1);
    }
    place->on_path = FALSE;
    return place->column = column;
}

/* An array of columns, each an array of Places. A card that nothing feeds goes just before the first that needs it. */
static GPtrArray *make_columns(const GPtrArray *places)
{
    for (guint i = 0; i < places->len; i++)
        find_column(places->pdata[i]);
    GPtrArray *columns = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < places->len; i++) {
        Place *place = places->pdata[i];
        for (guint s = 0; place->sources->len == 0 && s < place->sinks->len; s++) {
            int before = ((Place *)place->sinks->pdata[s])->column - 1;
            place->column = s == 0 ? before : MIN(place->column, before);
        }
        while ((int)columns->len <= place->column)
            g_ptr_array_add(columns, g_ptr_array_new());
        g_ptr_array_add(columns->pdata[place->column], place);
    }
    return columns;
}

static int compare_heights(gconstpointer a, gconstpointer b)
{
    double upper = mien_rectangle_centre((*(Place *const *)a)->bounds).y;
    double lower = mien_rectangle_centre((*(Place *const *)b)->bounds).y;
    return (upper > lower) - (upper < lower);
}

/* Each card goes to the mean height of its neighbours; then overlaps are undone, and the column is centred again. */
static void settle_column(GPtrArray *column, gboolean by_sources)
{
    for (guint i = 0; i < column->len; i++) {
        Place *place = column->pdata[i];
        const GPtrArray *neighbours = by_sources ? place->sources : place->sinks;
        double sum = 0;
        for (guint n = 0; n < neighbours->len; n++)
            sum += mien_rectangle_centre(((Place *)neighbours->pdata[n])->bounds).y;
        if (neighbours->len > 0)
            place->bounds.y = sum / neighbours->len - place->bounds.height / 2;
    }
    g_ptr_array_sort(column, compare_heights);
    double pushed = 0, next_free = -INFINITY;
    for (guint i = 0; i < column->len; i++) {
        MienRectangle *bounds = &((Place *)column->pdata[i])->bounds;
        pushed += MAX(next_free - bounds->y, 0);
        bounds->y = MAX(bounds->y, next_free);
        next_free = bounds->y + bounds->height + ROW_GAP;
    }
    for (guint i = 0; i < column->len; i++)
        ((Place *)column->pdata[i])->bounds.y -= pushed / column->len;
}

static void refit_backdrop(MienDraft *draft, const MienCard *backdrop, const GPtrArray *places)
{
    MienRectangle contents = {0};
    for (guint i = 0; i < places->len; i++) {
        const Place *place = places->pdata[i];
        if (mien_rectangle_encloses(backdrop->bounds, place->card->bounds))
            contents = mien_rectangle_union(contents, place->bounds);
    }
    MienGraphBox box = *backdrop->box;
    box.bounds = mien_backdrop_around(contents);
    if (contents.width > 0)
        mien_draft_write_box(draft, &box);
}

void mien_draft_arrange(MienDraft *draft, const MienDiagram *diagram, const char *const *names)
{
    g_autoptr(GHashTable) by_card = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) places = make_places(diagram, names, by_card);
    g_autoptr(GPtrArray) columns = make_columns(places);
    MienRectangle before = {0}, after = {0};
    for (guint i = 0; i < places->len; i++) {
        Place *place = places->pdata[i];
        before = mien_rectangle_union(before, place->bounds);
        place->bounds.x = place->column * COLUMN_PITCH + (MIEN_CARD_WIDTH - place->bounds.width) / 2;
        /* Old heights decide the first order, but not the spacing. */
        place->bounds.y = place->bounds.y / G_MAXINT16 - place->bounds.height / 2;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (guint i = 0; i < columns->len; i++)
            settle_column(columns->pdata[sweep % 2 ? columns->len - 1 - i : i], sweep % 2 == 0);

    for (guint i = 0; i < places->len; i++)
        after = mien_rectangle_union(after, ((Place *)places->pdata[i])->bounds);
    for (guint i = 0; i < places->len; i++) {
        Place *place = places->pdata[i];
        place->bounds.x = round(place->bounds.x + before.x - after.x);
        place->bounds.y = round(place->bounds.y + before.y - after.y);
        MienPoint shift = {place->bounds.x - place->card->bounds.x, place->bounds.y - place->card->bounds.y};
        mien_draft_place(draft, place->card->name, diagram->level, shift);
    }
    for (int i = 0; names[i]; i++)
        if (mien_diagram_card(diagram, names[i])->kind == MIEN_CARD_BACKDROP)
            refit_backdrop(draft, mien_diagram_card(diagram, names[i]), places);
}
