/* Mien's built-in nodes. */
#pragma once

/* Adds every built-in node to the registry. Call it once, before any graph is read. */
void mien_nodes_register(void);
