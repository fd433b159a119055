/* The node types that graphs can use. Fill it at start-up; after that any thread may read it. */
#pragma once

#include "core/graph/node-type.h"

void mien_registry_add(const MienNodeType *type);

/* NULL for an unknown id. */
const MienNodeType *mien_registry_find(const char *id);

/* In the order added, which keeps a family together. */
int mien_registry_count(void);
const MienNodeType *mien_registry_get(int index);

/* The same as mien_registry_find(), with a MIEN_ERROR_USAGE that suggests a near id. */
const MienNodeType *mien_registry_require(const char *id, GError **error);
