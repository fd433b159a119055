/* Where the parts of a diagram are, and which of them lies under a point. `reach` is how far off a point may be. */
#pragma once

#include "core/editing/diagram.h"

MienPoint mien_socket_point(const MienSocket *socket);

/* The four control points of the Bézier curve that leaves `from` and enters `to` heading right. */
void mien_link_curve(MienPoint from, MienPoint to, MienPoint curve[4]);

/* The switch on a card that pins it in the viewer, and the corner that resizes a backdrop. */
MienRectangle mien_card_view_switch(const MienCard *card);
MienRectangle mien_card_resize_corner(const MienCard *card);

/* Each returns NULL if there is none. A backdrop is picked by its title or its corner only. */
MienCard *mien_diagram_card_at(const MienDiagram *diagram, MienPoint point);
const MienSocket *mien_diagram_socket_at(const MienDiagram *diagram, MienPoint point, double reach);
const MienLink *mien_diagram_link_at(const MienDiagram *diagram, MienPoint point, double reach);

/* The cards that `area` touches, and the backdrops that it encloses. */
GStrv mien_diagram_names_in(const MienDiagram *diagram, MienRectangle area);

/* The nearest card that lies from `card` in `direction` (a unit step along one axis), for the arrow keys. */
const MienCard *mien_diagram_neighbour(const MienDiagram *diagram, const MienCard *card, MienPoint direction);

/* The first place at or below `wanted` where a card that size covers no other. */
MienPoint mien_diagram_free_place(const MienDiagram *diagram, MienRectangle wanted);
