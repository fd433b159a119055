#include "core/editing/diagram.h"

#include "core/editing/wires.h"

#define CARD_FOOT 6.0
#define BORDER_GAP 90.0

/* No node or box can have these names. */
#define INPUT_BORDER "border.inputs"
#define OUTPUT_BORDER "border.outputs"

static void free_card(gpointer data)
{
    MienCard *card = data;
    g_ptr_array_unref(card->members);
    g_ptr_array_unref(card->inputs);
    g_ptr_array_unref(card->outputs);
    g_free(card);
}

static MienCard *add_card(MienDiagram *diagram, MienCardKind kind, const char *name, const char *label,
                          MienPoint corner)
{
    MienCard *card = g_new(MienCard, 1);
    *card = (MienCard){kind,
                       name,
                       label,
                       .members = g_ptr_array_new(),
                       .inputs = g_ptr_array_new_with_free_func(g_free),
                       .outputs = g_ptr_array_new_with_free_func(g_free),
                       .bounds = {corner.x, corner.y, MIEN_CARD_WIDTH, MIEN_CARD_HEADER}};
    if (kind == MIEN_CARD_DOT)
        card->bounds.width = card->bounds.height = MIEN_DOT_SIZE;
    g_ptr_array_add(diagram->cards, card);
    g_hash_table_insert(diagram->cards_by_name, (gpointer)name, card);
    return card;
}

static void describe_socket(const MienDiagram *diagram, MienSocket *socket, const MienNode *node)
{
    const MienPort *ports = !node->type ? NULL : socket->is_input ? node->type->inputs : node->type->outputs;
    int index = mien_port_find(ports, socket->port);
    if (index < 0)
        return;
    gboolean is_reroute = mien_node_is_reroute(node);
    socket->label = is_reroute && node->label ? node->label : _(ports[index].label);
    socket->help = ports[index].help ? _(ports[index].help) : "";
    socket->flags = ports[index].flags;
    socket->type = ports[index].type;
    if (socket->is_input)
        socket->type = is_reroute ? mien_graph_wanted_type(diagram->graph, node->name, socket->port) : socket->type;
    else if (is_reroute || node->bypassed)
        socket->type = mien_graph_output_type(diagram->graph, node->name, socket->port);
    if (!socket->type)
        socket->type = &mien_value_type;
}

/* Finds the socket, or adds it. A wire may name a port that this Mien does not know: it still gets one. */
static MienSocket *socket_for(const MienDiagram *diagram, MienCard *card, const MienNode *node, const char *port,
                              gboolean is_input)
{
    GPtrArray *sockets = is_input ? card->inputs : card->outputs;
    for (guint i = 0; i < sockets->len; i++) {
        MienSocket *socket = sockets->pdata[i];
        if (socket->node == node->name && strcmp(socket->port, port) == 0)
            return socket;
    }
    MienSocket *socket = g_new(MienSocket, 1);
    *socket = (MienSocket){card, node->name, port, is_input, (int)sockets->len, port, "", &mien_value_type};
    describe_socket(diagram, socket, node);
    g_ptr_array_add(sockets, socket);
    if (card->kind != MIEN_CARD_DOT)
        card->bounds.height = MAX(card->bounds.height, MIEN_CARD_HEADER + sockets->len * MIEN_CARD_ROW + CARD_FOOT);
    return socket;
}

static gboolean is_fed_from_within(const MienDiagram *diagram, const MienCard *group, const char *node,
                                   const char *port)
{
    const MienWire *wire = mien_graph_wire_into(diagram->graph, node, port);
    return wire && mien_diagram_card_for_node(diagram, wire->from.node) == group;
}

/* A group shows the inputs that nothing in it feeds, and the outputs that are marked or lead nowhere. Outputs whose
 * wires leave it come with the links. */
static void add_sockets(const MienDiagram *diagram, MienCard *card, const MienNode *node)
{
    gboolean is_group = card->kind == MIEN_CARD_GROUP;
    for (const MienPort *port = node->type->inputs; port && port->id; port++)
        if (!is_group || !is_fed_from_within(diagram, card, node->name, port->id))
            socket_for(diagram, card, node, port->id, TRUE);
    for (const MienPort *port = node->type->outputs; port && port->id; port++) {
        g_autoptr(GPtrArray) wires = is_group ? mien_graph_wires_from(diagram->graph, node->name, port->id) : NULL;
        if (!is_group || wires->len == 0 || mien_node_is_marked(node, MIEN_MARK_OUTPUT, port->id))
            socket_for(diagram, card, node, port->id, FALSE);
    }
}

static void add_boxes(MienDiagram *diagram, gboolean groups)
{
    for (guint i = 0; i < diagram->boxes->len; i++) {
        const MienGraphBox *box = diagram->boxes->pdata[i];
        if (box->is_group != groups || g_strcmp0(box->level, diagram->level) != 0)
            continue;
        MienCard *card = add_card(diagram, groups ? MIEN_CARD_GROUP : MIEN_CARD_BACKDROP, box->name, box->label,
                                  (MienPoint){box->bounds.x, box->bounds.y});
        card->box = box;
        if (!groups) {
            card->bounds.width = MAX(box->bounds.width, MIEN_SMALLEST_BACKDROP);
            card->bounds.height = MAX(box->bounds.height, MIEN_SMALLEST_BACKDROP);
        }
    }
}

static MienCard *card_for(const MienDiagram *diagram, const MienNode *node)
{
    const char *level = mien_boxes_level_of(diagram->boxes, node);
    return mien_diagram_card(diagram, mien_boxes_stand_in(diagram->boxes, node->name, level, diagram->level));
}

static void add_nodes(MienDiagram *diagram)
{
    for (guint i = 0; i < diagram->graph->nodes->len; i++) {
        const MienNode *node = diagram->graph->nodes->pdata[i];
        if (g_strcmp0(mien_boxes_level_of(diagram->boxes, node), diagram->level) == 0)
            add_card(diagram, mien_node_is_reroute(node) ? MIEN_CARD_DOT : MIEN_CARD_NODE, node->name,
                     mien_node_label(node), (MienPoint){node->x, node->y})
                ->node = node;
        MienCard *card = card_for(diagram, node);
        if (card)
            g_ptr_array_add(card->members, (gpointer)node);
        if (card && node->type)
            add_sockets(diagram, card, node);
    }
}

static MienCard *border(MienDiagram *diagram, MienRectangle contents, gboolean of_inputs)
{
    const char *name = of_inputs ? INPUT_BORDER : OUTPUT_BORDER;
    MienPoint corner = {of_inputs ? contents.x - BORDER_GAP - MIEN_CARD_WIDTH
                                  : contents.x + contents.width + BORDER_GAP,
                        mien_rectangle_centre(contents).y - MIEN_CARD_HEADER};
    MienCard *card = mien_diagram_card(diagram, name);
    return card ? card : add_card(diagram, MIEN_CARD_BORDER, name, of_inputs ? _("Inputs") : _("Outputs"), corner);
}

static void add_links(MienDiagram *diagram)
{
    g_autoptr(GHashTable) nodes = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < diagram->graph->nodes->len; i++)
        g_hash_table_insert(nodes, ((MienNode *)diagram->graph->nodes->pdata[i])->name,
                            diagram->graph->nodes->pdata[i]);
    MienRectangle contents = mien_diagram_bounds(diagram, NULL);
    for (guint i = 0; i < diagram->graph->wires->len; i++) {
        const MienWire *wire = diagram->graph->wires->pdata[i];
        const MienNode *source = g_hash_table_lookup(nodes, wire->from.node);
        const MienNode *sink = g_hash_table_lookup(nodes, wire->to.node);
        if (!source || !sink)
            continue;
        MienCard *from = card_for(diagram, source), *to = card_for(diagram, sink);
        if (from == to && (!from || from->kind == MIEN_CARD_GROUP))
            continue;
        MienSocket *start =
            socket_for(diagram, from ? from : border(diagram, contents, TRUE), source, wire->from.id, FALSE);
        MienSocket *end = socket_for(diagram, to ? to : border(diagram, contents, FALSE), sink, wire->to.id, TRUE);
        start->wired = end->wired = TRUE;
        g_array_append_val(diagram->links, ((MienLink){start, end}));
    }
}

/* Sockets that stand for different nodes may have one label, such as "Map". Those are named after their nodes instead.
 */
static void tell_apart(const MienDiagram *diagram, const GPtrArray *sockets)
{
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) repeated = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < sockets->len; i++) {
        gpointer label = (gpointer)((MienSocket *)sockets->pdata[i])->label;
        if (!g_hash_table_add(labels, label))
            g_hash_table_add(repeated, label);
    }
    for (guint i = 0; i < sockets->len; i++) {
        MienSocket *socket = sockets->pdata[i];
        if (g_hash_table_contains(repeated, socket->label))
            socket->label = mien_node_label(mien_graph_node(diagram->graph, socket->node));
    }
}

MienDiagram *mien_diagram_new(const MienGraph *graph, const char *level)
{
    MienDiagram *diagram = g_new(MienDiagram, 1);
    *diagram = (MienDiagram){mien_graph_copy(graph),
                             mien_boxes_read(graph),
                             NULL,
                             g_ptr_array_new_with_free_func(free_card),
                             g_array_new(FALSE, FALSE, sizeof(MienLink)),
                             g_hash_table_new(g_str_hash, g_str_equal)};
    const MienGraphBox *group = mien_boxes_find(diagram->boxes, level);
    diagram->level = group && group->is_group ? group->name : NULL;
    add_boxes(diagram, FALSE);
    add_boxes(diagram, TRUE);
    add_nodes(diagram);
    add_links(diagram);
    for (guint i = 0; i < diagram->cards->len; i++) {
        const MienCard *card = diagram->cards->pdata[i];
        if (!card->node) {
            tell_apart(diagram, card->inputs);
            tell_apart(diagram, card->outputs);
        }
    }
    return diagram;
}

void mien_diagram_free(MienDiagram *diagram)
{
    g_hash_table_unref(diagram->cards_by_name);
    g_array_unref(diagram->links);
    g_ptr_array_unref(diagram->cards);
    g_ptr_array_unref(diagram->boxes);
    mien_graph_free(diagram->graph);
    g_free(diagram);
}

MienCard *mien_diagram_card(const MienDiagram *diagram, const char *name)
{
    return name ? g_hash_table_lookup(diagram->cards_by_name, name) : NULL;
}

MienCard *mien_diagram_card_for_node(const MienDiagram *diagram, const char *name)
{
    const MienNode *node = name ? mien_graph_node(diagram->graph, name) : NULL;
    return node ? card_for(diagram, node) : NULL;
}

MienRectangle mien_diagram_bounds(const MienDiagram *diagram, const char *const *names)
{
    MienRectangle bounds = {0};
    for (guint i = 0; names ? names[i] != NULL : i < diagram->cards->len; i++) {
        const MienCard *card = names ? mien_diagram_card(diagram, names[i]) : diagram->cards->pdata[i];
        if (card)
            bounds = mien_rectangle_union(bounds, card->bounds);
    }
    return bounds;
}

GStrv mien_diagram_with_riders(const MienDiagram *diagram, const char *const *names)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    g_strv_builder_addv(all, (const char **)names);
    for (guint i = 0; i < diagram->cards->len; i++) {
        const MienCard *card = diagram->cards->pdata[i];
        gboolean rides = FALSE;
        for (int n = 0; names[n] && !rides; n++) {
            const MienCard *under = mien_diagram_card(diagram, names[n]);
            rides = under && under->kind == MIEN_CARD_BACKDROP && mien_rectangle_encloses(under->bounds, card->bounds);
        }
        if (rides && card->kind != MIEN_CARD_BORDER && !g_strv_contains(names, card->name))
            g_strv_builder_add(all, card->name);
    }
    return g_strv_builder_end(all);
}

const char *mien_card_result(const MienDiagram *diagram, const MienCard *card)
{
    if (card->members->len == 0)
        return NULL;
    if (card->outputs->len > 0)
        return ((MienSocket *)card->outputs->pdata[0])->node;
    for (guint i = 0; i < card->inputs->len; i++) {
        const MienSocket *input = card->inputs->pdata[i];
        const MienWire *wire = mien_graph_wire_into(diagram->graph, input->node, input->port);
        if (wire && mien_graph_node(diagram->graph, wire->from.node))
            return wire->from.node;
    }
    return NULL;
}
