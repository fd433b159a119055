/* A body's tangent stiffness, the Hessian of its energy, among the nodes that are free, and its supernodal Cholesky
 * factor. The pattern is ordered and analysed once. One thread uses it at a time. */
#pragma once

#include "core/base/error.h"
#include "core/physical/solid/body.h"

typedef struct MienStiffness MienStiffness;

/* Borrows `body`. `held` has a flag for each of the three coordinates of each node. Fails for want of memory. */
MienStiffness *mien_stiffness_new(const MienBody *body, const guint8 *held, GError **error);
void mien_stiffness_free(MienStiffness *stiffness);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienStiffness, mien_stiffness_free)

/* Assembles and factors it, with each element made convex but for `slack` shear moduli, which is INFINITY for the true
 * stiffness. FALSE if that is not positive
 * definite. */
gboolean mien_stiffness_factor(MienStiffness *stiffness, const MienSolid *solid, const double *displacements,
                               double slack);

/* Replaces `count` fields of forces, one after another, by the displacements that they cause: zero where held. */
void mien_stiffness_solve(MienStiffness *stiffness, double *fields, int count);
