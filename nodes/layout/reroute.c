/* Reroute: a dot that bends a wire. */
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"in", &mien_value_type, N_("In"), N_("Any value or set.")},
    {0},
};

static const MienPort outputs[] = {
    {"out", &mien_value_type, N_("Out"), N_("The same.")},
    {0},
};

const MienNodeType mien_node_reroute = {
    .id = "reroute",
    .version = 1,
    .family = N_("Layout"),
    .label = N_("Reroute"),
    .help = N_("Leads a wire around other nodes. It changes nothing."),
    .flags = MIEN_NODE_PASS_THROUGH,
    .inputs = inputs,
    .outputs = outputs,
};
