/* Tiny nodes for testing the engine. A number flows as a pose with one weight.
 *
 *     toy-read   path → numbers    a set: a number from each file of a folder; the file "neutral" is its neutral
 *     toy-add    a, b? → sum       adds the parameter `amount` too; fails on a negative `a`; warns of a zero sum
 *     toy-rest   a → offset        neutral first: each item less the node's own result for the neutral
 *     toy-share  all* → shares*, total
 *     toy-wait   a → same          runs until it is cancelled, while toy_waiting is set
 *     toy-write  a                 exports <folder>/<item>.txt
 *     toy-mesh   mesh              takes a type that numbers are not */
#pragma once

#include "core/graph/edit.h"

void toy_nodes_register(void);

/* How many times any toy node has run. */
extern int toy_runs;
extern int toy_waiting;

/* A graph from "name:type" words and "node.port>node.port" words, separated by spaces. */
MienGraph *toy_graph(const char *description);
