#include "core/editing/linking.h"

static gboolean types_fit(const MienType *given, const MienType *wanted)
{
    return given == &mien_value_type || mien_type_is(given, wanted);
}

gboolean mien_sockets_fit(const MienSocket *a, const MienSocket *b)
{
    return a->is_input != b->is_input && (a->is_input ? types_fit(b->type, a->type) : types_fit(a->type, b->type));
}

gboolean mien_diagram_can_link(const MienDiagram *diagram, const MienSocket *a, const MienSocket *b, GError **error)
{
    if (a->is_input == b->is_input)
        return mien_fail(error, MIEN_ERROR_GRAPH,
                         a->is_input ? _("Both are inputs. Lead the wire to an output, on the right of a node.")
                                     : _("Both are outputs. Lead the wire to an input, on the left of a node."));
    const MienSocket *from = a->is_input ? b : a, *to = a->is_input ? a : b;
    if (!types_fit(from->type, to->type))
        return mien_fail(error, MIEN_ERROR_GRAPH, _("The input “%s” needs the type “%s”, but this wire carries “%s”."),
                         to->label, _(to->type->label), _(from->type->label));
    return mien_graph_can_connect(diagram->graph, from->node, from->port, to->node, to->port, error);
}

const MienSocket *mien_card_best_socket(const MienCard *card, const MienType *type, gboolean is_input)
{
    const GPtrArray *sockets = is_input ? card->inputs : card->outputs;
    const MienSocket *best = NULL;
    int best_score = -1;
    for (guint i = 0; i < sockets->len; i++) {
        const MienSocket *socket = sockets->pdata[i];
        int score =
            4 * !(is_input && socket->wired) + 2 * !(socket->flags & MIEN_PORT_OPTIONAL) + (socket->type == type);
        if (score > best_score && (is_input ? types_fit(type, socket->type) : types_fit(socket->type, type))) {
            best = socket;
            best_score = score;
        }
    }
    return best;
}

static gboolean any_wired(const GPtrArray *sockets)
{
    for (guint i = 0; i < sockets->len; i++)
        if (((MienSocket *)sockets->pdata[i])->wired)
            return TRUE;
    return FALSE;
}

gboolean mien_card_fits_link(const MienCard *card, const MienLink *link)
{
    return !any_wired(card->inputs) && !any_wired(card->outputs) &&
           mien_card_best_socket(card, link->from->type, TRUE) && mien_card_best_socket(card, link->to->type, FALSE);
}

void mien_draft_link(MienDraft *draft, const MienSocket *a, const MienSocket *b)
{
    const MienSocket *from = a->is_input ? b : a, *to = a->is_input ? a : b;
    mien_draft_edit(
        draft, &(MienEdit){MIEN_EDIT_CONNECT, to->node, to->port, .from_node = from->node, .from_port = from->port});
}

void mien_draft_insert_on_link(MienDraft *draft, const MienCard *card, const MienLink *link)
{
    const MienSocket *same_type = mien_card_best_socket(card, link->from->type, FALSE);
    mien_draft_link(draft, link->from, mien_card_best_socket(card, link->from->type, TRUE));
    mien_draft_link(draft, same_type ? same_type : mien_card_best_socket(card, link->to->type, FALSE), link->to);
}

char *mien_draft_add_dot(MienDraft *draft, const MienDiagram *diagram, const MienLink *link, MienPoint centre)
{
    char *name = mien_graph_unique_name(mien_draft_graph(draft), "reroute");
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_ADD_NODE, name, .text = "reroute"});
    mien_draft_place(draft, name, diagram->level,
                     (MienPoint){centre.x - MIEN_DOT_SIZE / 2, centre.y - MIEN_DOT_SIZE / 2});
    mien_draft_link(draft, link->from, &(MienSocket){.node = name, .port = "in", .is_input = TRUE});
    mien_draft_link(draft, &(MienSocket){.node = name, .port = "out"}, link->to);
    return name;
}

static int compare_across(gconstpointer a, gconstpointer b)
{
    double left = (*(MienCard *const *)a)->bounds.x, right = (*(MienCard *const *)b)->bounds.x;
    return (left > right) - (left < right);
}

static gboolean are_linked(const MienDiagram *diagram, const MienSocket *output, const MienCard *card)
{
    for (guint i = 0; i < diagram->links->len; i++) {
        const MienLink *link = &g_array_index(diagram->links, MienLink, i);
        if (link->from == output && link->to->card == card)
            return TRUE;
    }
    return FALSE;
}

static gboolean link_cards(MienDraft *draft, const MienDiagram *diagram, const MienCard *from, const MienCard *to)
{
    for (guint i = 0; i < from->outputs->len; i++) {
        const MienSocket *output = from->outputs->pdata[i], *input = mien_card_best_socket(to, output->type, TRUE);
        if (input && !are_linked(diagram, output, to) && mien_diagram_can_link(diagram, output, input, NULL)) {
            mien_draft_link(draft, output, input);
            return TRUE;
        }
    }
    return FALSE;
}

int mien_draft_link_in_turn(MienDraft *draft, const MienDiagram *diagram, const char *const *names)
{
    g_autoptr(GPtrArray) cards = g_ptr_array_new();
    for (int i = 0; names[i]; i++)
        g_ptr_array_add(cards, mien_diagram_card(diagram, names[i]));
    g_ptr_array_sort(cards, compare_across);
    int count = 0;
    for (guint i = 0; i < cards->len; i++) {
        gboolean linked = FALSE;
        for (guint next = i + 1; next < cards->len && !linked; next++)
            linked = link_cards(draft, diagram, cards->pdata[i], cards->pdata[next]);
        count += linked;
    }
    return count;
}
