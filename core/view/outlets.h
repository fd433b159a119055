/* Finds what belongs with a node's output by following the graph's wires: a wrap's scan, a take's rig, the nodes that
 * keep the locators. Results borrow from the graph. */
#pragma once

#include "core/graph/graph.h"

/* An output of a node. All is NULL where there is none. */
typedef struct {
    const char *node, *port;
    const MienType *type;
    const char *label; /* translated */
} MienOutlet;

/* What can be shown of a node, by number: its outputs, or what is wired into an export. */
MienOutlet mien_outlet_at(const MienGraph *graph, const char *name, int index);

/* The nearest output of `type`, or of one that extends it, that feeds `node`. */
MienOutlet mien_outlet_upstream(const MienGraph *graph, const char *node, const MienType *type);

/* The same, but the node's own outputs come first. */
MienOutlet mien_outlet_near(const MienGraph *graph, const char *node, const MienType *type);

/* The colour maps that are projected onto the wraps that the node gives or is made from. */
MienOutlet mien_outlet_colours(const MienGraph *graph, const char *name);

/* The nodes that take part in placing locators. Any may be NULL. */
typedef struct {
    const char *scans, *template; /* each has the data parameter "locators" */
    const char *solver;           /* wraps the one onto the other, and measures each locator's residual */
} MienLocatorNodes;

/* Those that go with a template, with scans, or with anything that is made from scans. For matched
 * markers and the takes solved from them, `scans` is the node that matches them. */
MienLocatorNodes mien_locator_nodes(const MienGraph *graph, const char *name);
