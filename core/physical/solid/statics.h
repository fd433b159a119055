/* Static equilibrium of a body that is held at some nodes and hangs under its own weight: the least of its energy, by
 * Newton's method with a line search, under a load that grows in steps. What it settles in is stable, since the
 * stiffness there is positive definite. */
#pragma once

#include "core/base/progress.h"
#include "core/physical/solid/stiffness.h"

typedef struct {
    const MienBody *body; /* borrowed; it may be reshaped between moves */
    MienSolid solid;
    guint8 *held;             /* a flag for each of the three coordinates of each node */
    MienStiffness *stiffness; /* once settled, factored there or very near */
    double *displacements;
    double tolerance_mm; /* it has settled when Newton's step is shorter at every node */
    int most_factors;    /* for one move, before it gives up */
    int factor_count;    /* so far */

    double weight_share; /* of the solid's weight, that the displacements bear */
    int caution;         /* of the last factor: how convex its elements were made, or 0 */
    int last_factor;     /* the count at which this move gives up */
    gboolean is_factored;
} MienStatics;

/* At rest and still weightless. Fails if a piece of the body is not held. */
MienStatics *mien_statics_new(const MienBody *body, const MienSolid *solid, const guint8 *held, GError **error);
void mien_statics_free(MienStatics *statics);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienStatics, mien_statics_free)

/* Moves what is held to its displacement in the field `wanted`, and lets the rest follow under its full weight.
 * `progress` is only asked whether to stop. After a failure the displacements mean nothing. */
gboolean mien_statics_move(MienStatics *statics, const double *wanted, MienProgress *progress, GError **error);

/* The same in one step, from a `guess` at all displacements. */
gboolean mien_statics_settle(MienStatics *statics, const double *guess, const double *wanted, MienProgress *progress,
                             GError **error);

/* Back to rest. */
void mien_statics_reset(MienStatics *statics);

/* Takes `count` fields that move what is held and are zero elsewhere, and fills in how the rest follows, to first
 * order about the equilibrium. */
void mien_statics_follow(MienStatics *statics, double *fields, int count);

/* The field of forces, in newtons, that holding the body takes. */
double *mien_statics_reactions(const MienStatics *statics);
