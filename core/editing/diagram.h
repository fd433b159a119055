/* One level of a graph as the artist sees it: cards with sockets, and links between them. A group is one card, whose
 * sockets stand for ports of the nodes inside it. A diagram has its own copy of the graph, so it outlives edits. */
#pragma once

#include "core/editing/boxes.h"

#define MIEN_CARD_WIDTH 208.0
#define MIEN_CARD_HEADER 52.0
#define MIEN_CARD_ROW 20.0
#define MIEN_DOT_SIZE 20.0
#define MIEN_BACKDROP_HEADER 32.0
#define MIEN_SMALLEST_BACKDROP 80.0

typedef enum {
    MIEN_CARD_BACKDROP,
    MIEN_CARD_NODE,
    MIEN_CARD_DOT, /* a reroute */
    MIEN_CARD_GROUP,
    MIEN_CARD_BORDER, /* inside a group: the far ends of the wires that come in, or of those that go out */
} MienCardKind;

typedef struct MienCard MienCard;

typedef struct {
    MienCard *card;
    const char *node, *port; /* what it stands for in the flat graph */
    gboolean is_input;
    int row;
    const char *label, *help; /* translated */
    const MienType *type;
    MienPortFlags flags;
    gboolean wired;
} MienSocket;

struct MienCard {
    MienCardKind kind;
    const char *name, *label;
    const MienNode *node;    /* of a node or a dot */
    const MienGraphBox *box; /* of a group or a backdrop */
    GPtrArray *members;      /* the MienNodes that it stands for, at any depth */
    GPtrArray *inputs, *outputs;
    MienRectangle bounds;
};

typedef struct {
    const MienSocket *from, *to;
} MienLink;

typedef struct {
    MienGraph *graph;
    GPtrArray *boxes;
    const char *level;
    GPtrArray *cards; /* from back to front */
    GArray *links;    /* of MienLink */
    GHashTable *cards_by_name;
} MienDiagram;

/* A level that is not a group gives the top. */
MienDiagram *mien_diagram_new(const MienGraph *graph, const char *level);
void mien_diagram_free(MienDiagram *diagram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienDiagram, mien_diagram_free)

/* NULL if it is not on this level. */
MienCard *mien_diagram_card(const MienDiagram *diagram, const char *name);

/* The node's own card, or that of the group around it; NULL if the node is outside this level. */
MienCard *mien_diagram_card_for_node(const MienDiagram *diagram, const char *name);

/* The bounds of the named cards, or of all for NULL. */
MienRectangle mien_diagram_bounds(const MienDiagram *diagram, const char *const *names);

/* `names`, and after them whatever lies on a backdrop among them. */
GStrv mien_diagram_with_riders(const MienDiagram *diagram, const char *const *names);

/* The node whose result stands for the card in the viewer: for an export, what it writes. NULL if there is none. */
const char *mien_card_result(const MienDiagram *diagram, const MienCard *card);
