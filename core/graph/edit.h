/* Edit commands: the one way to change a graph, shared by the editor, undo and the command line. A command borrows
 * its strings and its value, so it can be a compound literal:
 *
 *     mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_BYPASS, .node = "align", .flag = TRUE}, error); */
#pragma once

#include "core/graph/graph.h"

typedef enum {
    MIEN_EDIT_ADD_NODE,        /* node (a free name), text (its type's id), x, y */
    MIEN_EDIT_REMOVE_NODE,     /* node; its wires and exposed inputs go too */
    MIEN_EDIT_MOVE_NODE,       /* node, x, y */
    MIEN_EDIT_RENAME_NODE,     /* node, text (the new name) */
    MIEN_EDIT_LABEL_NODE,      /* node, text (NULL for the type's label) */
    MIEN_EDIT_BYPASS,          /* node, flag */
    MIEN_EDIT_SET_PARAMETER,   /* node, id, value (NULL for the default) */
    MIEN_EDIT_CONNECT,         /* from_node, from_port, node, id (the input); replaces the input's wire */
    MIEN_EDIT_DISCONNECT,      /* node, id (the input) */
    MIEN_EDIT_EXPOSE,          /* node, id (the parameter), text (the input's name, NULL to hide it), flag (optional) */
    MIEN_EDIT_SET_EXTRA,       /* node (NULL for the graph), id (the member), value (NULL to remove it) */
    MIEN_EDIT_SET_TITLE,       /* text */
    MIEN_EDIT_SET_DESCRIPTION, /* text */
    MIEN_EDIT_INSERT, /* graph, x, y: appends its nodes, moved by x and y and renamed where taken, and their wires */
} MienEditKind;

typedef struct {
    MienEditKind kind;
    const char *node, *id, *text;
    const char *from_node, *from_port;
    JsonNode *value; /* the graph seals it and keeps a reference */
    const MienGraph *graph;
    double x, y;
    gboolean flag;
} MienEdit;

/* A refused edit leaves the graph as it was. */
gboolean mien_graph_edit(MienGraph *graph, const MienEdit *edit, GError **error);

/* Sets an exposed input or a `node.parameter` from text. An unknown name is a MIEN_ERROR_USAGE with a suggestion. */
gboolean mien_graph_assign(MienGraph *graph, const char *name, const char *text, GError **error);
