/* Building a graph piece by piece, unchecked. For edit commands and graph files only. */
#pragma once

#include "core/graph/graph.h"

/* Each appends a new part and returns it. */
MienNode *mien_graph_add_node(MienGraph *graph, const char *name, const char *type_id);
MienNode *mien_graph_add_node_copy(MienGraph *graph, const char *name, const MienNode *original);
MienWire *mien_graph_add_wire(MienGraph *graph, const char *from_node, const char *from_port, const char *to_node,
                              const char *to_port);
MienExposedInput *mien_graph_add_input(MienGraph *graph, const char *name, const char *node, const char *parameter);

/* Seals `value` and shares it; NULL removes the member. */
void mien_members_set(JsonObject *object, const char *name, JsonNode *value);

/* Shares every member of `from`. */
void mien_members_copy(JsonObject *to, JsonObject *from);

/* Whether it can name a node or an exposed input: not empty, with no dot and no equals sign. */
gboolean mien_graph_name_is_valid(const char *name);

/* Whether an existing wire joins real ports whose types fit. Wires of unknown nodes pass. */
gboolean mien_graph_check_wire(const MienGraph *graph, const MienWire *wire, GError **error);

/* Whether the wires that lead to `node` are free of cycles. `cleared` remembers nodes between calls. */
gboolean mien_graph_check_ancestry(const MienGraph *graph, const char *node, GHashTable *cleared, GError **error);
