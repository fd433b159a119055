/* Least squares with bounds, for the few dozen unknowns of a face's weights. */
#pragma once

#include <glib.h>

/* Minimises ½ xᵀ·normal·x − rightᵀ·x with every x from 0 to `upper`, exactly, by an active-set method. `normal` is
 * count × count, symmetric and positive definite. `x` comes in as the first guess: a near one, such as the previous
 * frame's answer, saves most of the work. */
void mien_bounded_solve(int count, const double *normal, const double *right, double upper, double *x);

/* The same with bounds of its own for each unknown. */
void mien_bounded_solve_within(int count, const double *normal, const double *right, const double *lows,
                               const double *highs, double *x);
