/* Joining the sockets of a diagram. */
#pragma once

#include "core/editing/diagram.h"

/* Whether one is an input, the other an output, and their types fit. */
gboolean mien_sockets_fit(const MienSocket *a, const MienSocket *b);

/* Whether a wire may join two sockets, given in either order. The error says why not, in the words on the cards. */
gboolean mien_diagram_can_link(const MienDiagram *diagram, const MienSocket *a, const MienSocket *b, GError **error);

/* The card's socket that best suits one of `type`: free before wired, needed before optional, the same type before a
 * related one. NULL if none fits. */
const MienSocket *mien_card_best_socket(const MienCard *card, const MienType *type, gboolean is_input);

/* Whether the card has no wires yet, and sockets that fit both ends of `link`. */
gboolean mien_card_fits_link(const MienCard *card, const MienLink *link);

void mien_draft_link(MienDraft *draft, const MienSocket *a, const MienSocket *b);

/* Leads `link` through a card that fits it. The two may be of different diagrams of the draft's graph. */
void mien_draft_insert_on_link(MienDraft *draft, const MienCard *card, const MienLink *link);

/* Bends `link` round a new dot at `centre`, and returns the dot's name. */
char *mien_draft_add_dot(MienDraft *draft, const MienDiagram *diagram, const MienLink *link, MienPoint centre);

/* Wires each of the named cards to the next one to its right, where a socket fits. Returns how many wires it made. */
int mien_draft_link_in_turn(MienDraft *draft, const MienDiagram *diagram, const char *const *names);
