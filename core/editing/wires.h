/* Questions about the wires of a flat graph, and closing the gap that a node leaves. */
#pragma once

#include "core/editing/draft.h"

gboolean mien_node_is_reroute(const MienNode *node);

/* The MienWires that leave a port, or any port of the node for NULL. They are the graph's own. */
GPtrArray *mien_graph_wires_from(const MienGraph *graph, const char *node, const char *port);

/* The type that an input needs: for a reroute, what the inputs behind it need. NULL if unknown. */
const MienType *mien_graph_wanted_type(const MienGraph *graph, const char *node, const char *port);

/* Removes a node, and wires what fed it to what it fed wherever the types fit. */
void mien_draft_dissolve(MienDraft *draft, const char *name);
