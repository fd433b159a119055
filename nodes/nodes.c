#include "nodes/nodes.h"

#include "core/graph/registry.h"
#include "nodes/node-list.h"

#define DECLARE(node) extern const MienNodeType node;
#define REGISTER(node) mien_registry_add(&(node));

MIEN_EACH_NODE(DECLARE)

void mien_nodes_register(void)
{
    MIEN_EACH_NODE(REGISTER)
}
