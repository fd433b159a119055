/* The same problem in CalculiX, as a peer. */
#pragma once

#include "core/physical/solid/body.h"

/* Whether `ccx` is installed. If not, it marks the test skipped. */
gboolean test_has_calculix(void);

/* The displacements that CalculiX finds with C3D10 elements and its own choice of increments, starting from a
 * `first_increment` of the load. `held` and `wanted` are as statics take them. `seconds` may be NULL. */
double *test_calculix(const MienBody *body, const MienSolid *solid, const guint8 *held, const double *wanted,
                      double first_increment, double *seconds);
