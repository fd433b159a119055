/* Finds the head in a scan that has no locators, from its shape alone. */
#pragma once

#include "core/align/fit.h"

/* Places the fit's scan on its posed skin. `hint` is how the neutral scan was placed, and `seen` says for each of the
 * rig's vertices whether that scan showed it. */
void mien_search_head(MienFit *fit, const MienTransform *hint, const float *seen);
