/* Locators that the artist places. They are kept in a node's data parameter "locators", laid over those of its files:
 * a point adds or moves one, and null removes it. */
#pragma once

#include "core/data/mesh.h"
#include "core/graph/document.h"

/* Whose locators: an import node, and the scan among its items, or NULL for a template. */
typedef struct {
    const char *node, *item;
} MienLocatorOwner;

/* `mesh`'s locators as they are in `graph`, which may be newer than the mesh. */
MienLocators *mien_placed_locators(const MienGraph *graph, MienLocatorOwner owner, const MienMesh *mesh);

typedef struct {
    const char *name;
    const MienVec3 *point; /* NULL removes the locator */
} MienLocatorChange;

/* Makes the changes as one undo step named `label`. */
gboolean mien_place_locators(MienDocument *document, const char *label, MienLocatorOwner owner,
                             const MienLocatorChange *changes, int count, GError **error);
