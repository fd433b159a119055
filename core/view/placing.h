/* Locators that the artist places. They are kept in a node's data parameter "locators", laid over those of its files:
 * a point adds or moves one, and null removes it. */
#pragma once

#include "core/data/mesh.h"
#include "core/graph/document.h"
#include "core/mocap/matches.h"

/* Whose locators: an import node, and the scan among its items, or NULL for a template. */
typedef struct {
    const char *node, *item;
} MienLocatorOwner;

/* `mesh`'s locators as they are in `graph`, which may be newer than the mesh. */
MienLocators *mien_placed_locators(const MienGraph *graph, MienLocatorOwner owner, const MienMesh *mesh);

/* The same for the places of markers, which `node` matched. */
MienLocators *mien_placed_markers(const MienGraph *graph, const char *node, const MienMatches *matches);

/* Whether the artist has moved or removed that locator or marker. */
gboolean mien_locator_is_changed(const MienGraph *graph, MienLocatorOwner owner, const char *name);

typedef struct {
    const char *name;
    const MienVec3 *point; /* NULL removes the locator */
    const char *locator;   /* for a marker: the rig's locator that it goes to, in the place of a point */
    gboolean is_reverted;  /* drops the artist's change, so that the file or the matching decides again */
} MienLocatorChange;

/* Makes the changes as one undo step named `label`. */
gboolean mien_place_locators(MienDocument *document, const char *label, MienLocatorOwner owner,
                             const MienLocatorChange *changes, int count, GError **error);
