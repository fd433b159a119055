/* A graph of nodes and wires: the artist's work. Read its fields freely; change it only with core/graph/edit.h.
 *
 * `extra` objects hold the members of a graph file that the engine does not know. They survive loading and saving,
 * and never reach a cache key: the editor keeps backdrops and groups there. JSON held by a graph is sealed, and is
 * shared between copies. */
#pragma once

#include "core/graph/node-type.h"

#include <json-glib/json-glib.h>

typedef struct {
    char *name; /* unique in the graph; has no dot */
    char *type_id;
    const MienNodeType *type; /* NULL if this Mien does not know type_id */
    char *label;              /* NULL for the type's own */
    double x, y;
    gboolean bypassed;
    JsonObject *parameters; /* those that were set; paths are absolute */
    JsonObject *extra;
} MienNode;

typedef struct {
    char *node;
    char *id; /* of a port or a parameter */
} MienAddress;

typedef struct {
    MienAddress from, to;
    JsonObject *extra;
} MienWire;

/* A name that a template gives to one parameter. */
typedef struct {
    char *name;
    MienAddress parameter;
    gboolean optional; /* while its path is empty, the node and all that needs it rest */
    JsonObject *extra;
} MienExposedInput;

typedef struct {
    char *title, *description; /* may be NULL */
    GPtrArray *nodes;          /* of MienNode */
    GPtrArray *wires;          /* of MienWire */
    GPtrArray *inputs;         /* of MienExposedInput */
    JsonObject *extra;
} MienGraph;

MienGraph *mien_graph_new(void);
MienGraph *mien_graph_copy(const MienGraph *graph);
void mien_graph_free(MienGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienGraph, mien_graph_free)

/* Each returns NULL if there is none. */
const MienNode *mien_graph_node(const MienGraph *graph, const char *name);
const MienWire *mien_graph_wire_into(const MienGraph *graph, const char *node, const char *port);
const MienExposedInput *mien_graph_input(const MienGraph *graph, const char *name);
const MienExposedInput *mien_graph_input_for(const MienGraph *graph, const char *node, const char *parameter);

/* The same as mien_graph_node(), with a MIEN_ERROR_USAGE that suggests a near name. */
const MienNode *mien_graph_require_node(const MienGraph *graph, const char *name, GError **error);

/* `wanted` made fit for a node's name, with a number after it if it is taken. */
char *mien_graph_unique_name(const MienGraph *graph, const char *wanted);

/* The type that an output really carries, following bypassed nodes and reroutes upstream. NULL if unknown. */
const MienType *mien_graph_output_type(const MienGraph *graph, const char *node, const char *port);

/* Whether that wire may be made: both ports exist, their types fit and it closes no cycle. The error says why not. */
gboolean mien_graph_can_connect(const MienGraph *graph, const char *from_node, const char *from_port,
                                const char *to_node, const char *to_port, GError **error);

/* Checks every wire in the same way. A file can hold a graph that fails; it opens, and those nodes do not run. */
gboolean mien_graph_validate(const MienGraph *graph, GError **error);

/* The node's label, or its type's, translated. */
const char *mien_node_label(const MienNode *node);
