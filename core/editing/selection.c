#include "core/editing/selection.h"

#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/editing/wires.h"

#include <math.h>

#define BACKDROP_MARGIN 24.0
#define BACKDROP_NOTE_ROOM 20.0
#define INLET_GAP 90.0
#define INLET_PITCH 50.0

static gboolean holds_node(const MienDiagram *diagram, const char *const *names, const char *node)
{
    const MienCard *card = mien_diagram_card_for_node(diagram, node);
    return card && g_strv_contains(names, card->name);
}

static gboolean holds_box(const MienDiagram *diagram, const char *const *names, const MienGraphBox *box)
{
    const char *name = mien_boxes_stand_in(diagram->boxes, box->name, box->level, diagram->level);
    return name && g_strv_contains(names, name);
}

static GPtrArray *nodes_of(const MienDiagram *diagram, const char *const *names)
{
    GPtrArray *nodes = g_ptr_array_new();
    for (int i = 0; names[i]; i++)
        g_ptr_array_extend(nodes, mien_diagram_card(diagram, names[i])->members, NULL, NULL);
    return nodes;
}

MienGraph *mien_diagram_extract(const MienDiagram *diagram, const char *const *names)
{
    g_autoptr(MienGraph) empty = mien_graph_new();
    g_autoptr(MienDraft) draft = mien_draft_new(empty);
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_INSERT, .graph = diagram->graph});
    for (guint i = 0; i < diagram->graph->nodes->len; i++) {
        const MienNode *node = diagram->graph->nodes->pdata[i];
        if (!holds_node(diagram, names, node->name))
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_REMOVE_NODE, node->name});
    }
    for (guint i = 0; i < diagram->boxes->len; i++)
        if (holds_box(diagram, names, diagram->boxes->pdata[i]))
            mien_draft_write_box(draft, diagram->boxes->pdata[i]);
    for (int i = 0; names[i]; i++)
        mien_draft_place(draft, names[i], NULL, (MienPoint){0});
    return mien_graph_copy(mien_draft_graph(draft));
}

/* Pastes, and returns a table from each name in the fragment to its name in the draft. */
static GHashTable *paste(MienDraft *draft, const MienDiagram *source, const char *level, MienPoint corner)
{
    const MienGraph *graph = mien_draft_graph(draft);
    GHashTable *new_names = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    guint first = graph->nodes->len;
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_INSERT, .graph = source->graph});
    for (guint i = first; i < graph->nodes->len; i++)
        g_hash_table_insert(new_names, ((MienNode *)source->graph->nodes->pdata[i - first])->name,
                            g_strdup(((MienNode *)graph->nodes->pdata[i])->name));
    for (guint i = 0; i < source->boxes->len; i++) {
        MienGraphBox box = *(MienGraphBox *)source->boxes->pdata[i];
        char *old_name = box.name;
        box.name = mien_boxes_new_name(graph, box.is_group);
        mien_draft_write_box(draft, &box);
        g_hash_table_insert(new_names, old_name, box.name);
    }

    MienRectangle bounds = mien_diagram_bounds(source, NULL);
    MienPoint shift = {round(corner.x - bounds.x), round(corner.y - bounds.y)};
    g_autoptr(GList) old_names = g_hash_table_get_keys(new_names);
    for (GList *name = old_names; name; name = name->next) {
        const MienGraphBox *box = mien_boxes_find(source->boxes, name->data);
        const char *old_level =
            box ? box->level : mien_boxes_level_of(source->boxes, mien_graph_node(source->graph, name->data));
        mien_draft_place(draft, g_hash_table_lookup(new_names, name->data),
                         old_level ? g_hash_table_lookup(new_names, old_level) : level, shift);
    }
    return new_names;
}

static GStrv pasted_cards(const MienDiagram *source, GHashTable *new_names)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < source->cards->len; i++)
        g_strv_builder_add(names, g_hash_table_lookup(new_names, ((MienCard *)source->cards->pdata[i])->name));
    return g_strv_builder_end(names);
}

GStrv mien_draft_paste(MienDraft *draft, const MienGraph *fragment, const char *level, MienPoint corner)
{
    g_autoptr(MienDiagram) source = mien_diagram_new(fragment, NULL);
    g_autoptr(GHashTable) new_names = paste(draft, source, level, corner);
    return pasted_cards(source, new_names);
}

GStrv mien_draft_duplicate(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint shift)
{
    g_autoptr(MienGraph) fragment = mien_diagram_extract(diagram, names);
    g_autoptr(MienDiagram) source = mien_diagram_new(fragment, NULL);
    MienRectangle bounds = mien_diagram_bounds(source, NULL);
    g_autoptr(GHashTable) new_names =
        paste(draft, source, diagram->level, (MienPoint){bounds.x + shift.x, bounds.y + shift.y});
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienLink *link = &g_array_index(diagram->links, MienLink, i);
        MienSocket twin = *link->to;
        twin.node = g_hash_table_lookup(new_names, link->to->node);
        if (twin.node && !g_hash_table_contains(new_names, link->from->node))
            mien_draft_link(draft, link->from, &twin);
    }
    return pasted_cards(source, new_names);
}

void mien_draft_delete(MienDraft *draft, const MienDiagram *diagram, const char *const *names, gboolean reconnect)
{
    g_autoptr(GPtrArray) nodes = nodes_of(diagram, names);
    for (guint i = 0; i < nodes->len; i++) {
        const MienNode *node = nodes->pdata[i];
        if (reconnect)
            mien_draft_dissolve(draft, node->name);
        else
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_REMOVE_NODE, node->name});
    }
    for (guint i = 0; i < diagram->boxes->len; i++)
        if (holds_box(diagram, names, diagram->boxes->pdata[i]))
            mien_draft_remove_box(draft, ((MienGraphBox *)diagram->boxes->pdata[i])->name);
}

void mien_draft_move(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint shift)
{
    for (int i = 0; names[i]; i++)
        mien_draft_place(draft, names[i], diagram->level, shift);
}

void mien_draft_toggle_bypass(MienDraft *draft, const MienDiagram *diagram, const char *const *names)
{
    g_autoptr(GPtrArray) nodes = nodes_of(diagram, names);
    gboolean all_bypassed = TRUE;
    for (guint i = 0; i < nodes->len; i++)
        all_bypassed &= ((MienNode *)nodes->pdata[i])->bypassed;
    for (guint i = 0; i < nodes->len; i++)
        mien_draft_edit(draft,
                        &(MienEdit){MIEN_EDIT_BYPASS, ((MienNode *)nodes->pdata[i])->name, .flag = !all_bypassed});
}

void mien_draft_disconnect(MienDraft *draft, const MienDiagram *diagram, const char *const *names)
{
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienSocket *input = g_array_index(diagram->links, MienLink, i).to;
        if (g_strv_contains(names, input->card->name))
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_DISCONNECT, input->node, input->port});
    }
}

MienRectangle mien_backdrop_around(MienRectangle contents)
{
    MienRectangle bounds = mien_rectangle_grow(contents, BACKDROP_MARGIN);
    bounds.y -= MIEN_BACKDROP_HEADER + BACKDROP_NOTE_ROOM;
    bounds.height += MIEN_BACKDROP_HEADER + BACKDROP_NOTE_ROOM;
    return bounds;
}

char *mien_draft_add_backdrop(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint corner)
{
    MienGraphBox box = {mien_boxes_new_name(mien_draft_graph(draft), FALSE), FALSE, (char *)diagram->level,
                        _("Backdrop")};
    box.bounds = names[0] ? mien_backdrop_around(mien_diagram_bounds(diagram, names))
                          : (MienRectangle){round(corner.x), round(corner.y), 2 * MIEN_CARD_WIDTH, MIEN_CARD_WIDTH};
    box.colour = (int)(diagram->boxes->len % MIEN_BACKDROP_COLOURS);
    mien_draft_write_box(draft, &box);
    return box.name;
}

/* If `output` feeds several of the named cards' inputs, a dot in the group hands it round: the group has one port. */
static void add_inlet(MienDraft *draft, const MienDiagram *diagram, const char *const *names, const MienSocket *output,
                      const char *group, guint row)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    for (guint i = 0; i < diagram->links->len; i++) {
        MienLink *link = &g_array_index(diagram->links, MienLink, i);
        if (link->from == output && g_strv_contains(names, link->to->card->name))
            g_ptr_array_add(links, link);
    }
    if (links->len < 2)
        return;
    const MienLink *first = links->pdata[0];
    MienRectangle contents = mien_diagram_bounds(diagram, names);
    MienPoint centre = {contents.x - INLET_GAP, mien_rectangle_centre(contents).y + (row - 1.5) * INLET_PITCH};
    g_autofree char *dot = mien_draft_add_dot(draft, diagram, first, centre);
    mien_draft_place(draft, dot, group, (MienPoint){0});
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_LABEL_NODE, dot, .text = first->to->label});
    mien_draft_mark(draft, dot, MIEN_MARK_INLET, "in", TRUE);
    for (guint i = 1; i < links->len; i++)
        mien_draft_link(draft, &(MienSocket){.node = dot, .port = "out"}, ((MienLink *)links->pdata[i])->to);
}

char *mien_draft_group(MienDraft *draft, const MienDiagram *diagram, const char *const *names)
{
    MienPoint centre = mien_rectangle_centre(mien_diagram_bounds(diagram, names));
    MienGraphBox box = {mien_boxes_new_name(mien_draft_graph(draft), TRUE), TRUE, (char *)diagram->level, _("Group"),
                        .bounds = {round(centre.x - MIEN_CARD_WIDTH / 2), round(centre.y - MIEN_CARD_HEADER)}};
    mien_draft_write_box(draft, &box);
    for (int i = 0; names[i]; i++)
        mien_draft_place(draft, names[i], box.name, (MienPoint){0});

    g_autoptr(GHashTable) sources = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienLink *link = &g_array_index(diagram->links, MienLink, i);
        gboolean starts_inside = g_strv_contains(names, link->from->card->name);
        gboolean ends_inside = g_strv_contains(names, link->to->card->name);
        if (starts_inside && !ends_inside)
            mien_draft_mark(draft, link->from->node, MIEN_MARK_OUTPUT, link->from->port, TRUE);
        else if (!starts_inside && ends_inside && g_hash_table_add(sources, (gpointer)link->from))
            add_inlet(draft, diagram, names, link->from, box.name, g_hash_table_size(sources));
    }
    return box.name;
}

GStrv mien_draft_ungroup(MienDraft *draft, const MienDiagram *diagram, const char *group)
{
    g_autoptr(MienDiagram) inside = mien_diagram_new(mien_draft_graph(draft), group);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; i < inside->cards->len; i++) {
        const MienCard *card = inside->cards->pdata[i];
        if (card->kind == MIEN_CARD_DOT && mien_node_is_marked(card->node, MIEN_MARK_INLET, "in"))
            mien_draft_dissolve(draft, card->name);
        else if (card->kind != MIEN_CARD_BORDER)
            g_strv_builder_add(builder, card->name);
        if (card->kind == MIEN_CARD_NODE && !diagram->level)
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_EXTRA, card->name, MIEN_MARK_OUTPUT});
    }
    GStrv names = g_strv_builder_end(builder);
    MienPoint centre = mien_rectangle_centre(mien_diagram_bounds(inside, (const char *const *)names));
    MienRectangle place = mien_diagram_card(diagram, group)->bounds;
    mien_draft_move(
        draft, diagram, (const char *const *)names,
        (MienPoint){place.x - round(centre.x - MIEN_CARD_WIDTH / 2), place.y - round(centre.y - MIEN_CARD_HEADER)});
    mien_draft_remove_box(draft, group);
    return names;
}
