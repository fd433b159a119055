/* Newton's method for one step of the load; statics.h is its interface. A factor costs as much as a dozen solves, so
 * each serves for several steps, corrected by BFGS for what has changed since. */
#pragma once

#include "core/physical/solid/statics.h"

/* Where the stiffness is indefinite, its elements are made convex: with this caution fully, and with less only where
 * they are squeezed hardest. */
#define MIEN_FULL_CAUTION 3

typedef enum {
    MIEN_SETTLING_DONE,
    MIEN_SETTLING_STUCK,
    MIEN_SETTLING_CRUSHED, /* it ended with an element inside out */
    MIEN_SETTLING_CANCELLED,
} MienSettling;

/* Factors the stiffness where the body now is, with the least caution from `first` up that makes it positive definite.
 * FALSE if none does. */
gboolean mien_newton_factor(MienStatics *statics, int first);

/* Lowers the energy over the free nodes: to the tolerance if `is_final`, or else just enough to go on from. */
MienSettling mien_newton_settle(MienStatics *statics, gboolean is_final, MienProgress *progress);
