/* Automatic layout, after Sugiyama: cards go in columns so that wires run left to right, and within a column each
 * moves towards the mean height of the cards that it is wired to. */
#pragma once

#include "core/editing/diagram.h"

/* Arranges the named cards, keeping their top left corner. Backdrops are fitted round what lay on them. */
void mien_draft_arrange(MienDraft *draft, const MienDiagram *diagram, const char *const *names);
