/* What is done to several cards at once. `names` ends with NULL and names cards of `diagram`, which shows the draft's
 * graph. Whatever is done to a group is done to all that is in it. */
#pragma once

#include "core/editing/diagram.h"

/* A graph of those cards alone, with the wires among them, as the clipboard and the library hold it. */
MienGraph *mien_diagram_extract(const MienDiagram *diagram, const char *const *names);

/* Adds a copy of `fragment` on `level`, with its top left at `corner`. Returns the names of the new cards. */
GStrv mien_draft_paste(MienDraft *draft, const MienGraph *fragment, const char *level, MienPoint corner);

/* Pastes a copy moved by `shift`, fed by what feeds the original. Returns the names of the new cards. */
GStrv mien_draft_duplicate(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint shift);

/* With `reconnect`, wires close over the gap. */
void mien_draft_delete(MienDraft *draft, const MienDiagram *diagram, const char *const *names, gboolean reconnect);

void mien_draft_move(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint shift);

/* Bypasses them all, or none if all were. */
void mien_draft_toggle_bypass(MienDraft *draft, const MienDiagram *diagram, const char *const *names);

/* Removes the wires into them. */
void mien_draft_disconnect(MienDraft *draft, const MienDiagram *diagram, const char *const *names);

/* Adds a backdrop behind them, or at `corner` if there are none. Returns its name. */
char *mien_draft_add_backdrop(MienDraft *draft, const MienDiagram *diagram, const char *const *names, MienPoint corner);

/* The bounds of a backdrop that holds `contents`. */
MienRectangle mien_backdrop_around(MienRectangle contents);

/* Collapses them into a new group, and returns its name. */
char *mien_draft_group(MienDraft *draft, const MienDiagram *diagram, const char *const *names);

/* Puts what is in a group in its place. Returns the names of those cards. */
GStrv mien_draft_ungroup(MienDraft *draft, const MienDiagram *diagram, const char *group);
