/* Finds the head and its expression in a scan that has no locators, from its shape alone. */
#pragma once

#include "core/align/fit.h"

/* Places the fit's scan on its posed skin. `hint` is how the neutral scan was placed, and `seen` says for each of the
 * rig's vertices whether that scan showed it. */
void mien_search_head(MienFit *fit, const MienTransform *hint, const float *seen);

/* Tries each shape at several weights, the largest shapes first, and keeps what brings the skin nearest to the scan.
 * Nearest points alone would leave a shut mouth's lips in the middle of an open one. */
void mien_search_expression(MienFit *fit);
