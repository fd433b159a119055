/* Finding the dots that were painted on an actor. Private to core/maps. */
#pragma once

#include "core/maps/baker.h"
#include "core/maps/scan-colour.h"

/* The places, as MienVec3 on the wrap, of its locators at which the scan shows a spot on plain skin. Landmarks such as
 * the corner of an eye are no such spots. */
GArray *mien_find_dots(const MienBaker *baker, const MienScanColour *colour, float radius_mm);
