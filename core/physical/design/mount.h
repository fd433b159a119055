/* A skin's shell, or its draft, on its actuators: the body to simulate, and which of its nodes go with which link. */
#pragma once

#include "core/physical/head/actuators.h"
#include "core/physical/material/silicone.h"

/* What is simulated. All is borrowed. */
typedef struct {
    const MienSkinVolume *skin;
    const MienActuators *actuators;
    const MienSilicone *silicone;
    int most_factors; /* of the stiffness, for one equilibrium; 0 for as many as usual */
} MienAnimatronic;

enum { MIEN_NODE_IS_FREE = -1, MIEN_NODE_IS_GLUED = -2 };

typedef struct {
    MienAnimatronic animatronic;
    const MienLinkage *linkage;
    const MienShell *shell;
    int vertex_count; /* of the outer surface: the body's first nodes */
    int *vertices;    /* for each of those, the vertex of the skin's own shell */
    double *weights;  /* and its share of the area */
    MienBody *body;
    MienSolid solid;
    int *owners;       /* for each node: its link, or one of the two above */
    guint8 *held;      /* as statics want it */
    double (*arms)[3]; /* from its link's pivot to each node */
} MienMount;

/* With `wants_draft`, the skin's draft is mounted if it has one. */
MienMount *mien_mount_new(const MienAnimatronic *animatronic, gboolean wants_draft, GError **error);
void mien_mount_free(MienMount *mount);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMount, mien_mount_free)

/* The field of displacements that links with these motions give their pads. */
double *mien_mount_place(const MienMount *mount, const double *motions);

/* Adds to `field` how that changes as the motions change by `slopes`. */
void mien_mount_add_slope(const MienMount *mount, const double *motions, const double *slopes, double *field);

/* A field of the draft's, at the nodes of the skin's own shell. */
double *mien_mount_refine(const MienMount *draft, const double *field, const MienMount *mount);

/* The share of its fibre at which a corner lies, from 0 outside to 1 inside. */
static inline double mien_mount_depth(const MienMount *mount, int corner)
{
    int level = corner / mount->vertex_count;
    return (double)level / mount->shell->layer_count;
}
