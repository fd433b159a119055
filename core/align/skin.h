/* What wrapping knows of a template, all found from its geometry and shapes: the skin as a mesh of its own, how it
 * stretches, and what kind of thing each other part is. Lengths are millimetres. */
#pragma once

#include "core/data/rig.h"
#include "core/geometry/adjacency.h"
#include "core/solve/elastic.h"

typedef struct {
    const MienRig *rig; /* borrowed */
    float millimetres;  /* in one unit of the rig */
    MienParts *parts;
    guint8 *rigid_parts; /* a flag for each part: no shape bends it */

    /* The skin alone, in triangles, with its seams welded. Everything below is for its vertices. */
    MienTopology *topology;
    int count;
    int *vertices;  /* the rig's vertex for each of the skin's */
    int *of_vertex; /* the skin's vertex for each of the rig's, or −1 */
    MienAdjacency *adjacency;
    MienElastic *elastic;
    MienVec3 *points;
    MienVec3 *shapes; /* shape after shape */
    float *areas;
    float *mobility;      /* the furthest that any one shape moves the vertex */
    float *shape_tension; /* shapes × shapes: Bᵀ·K·B, with K as in elastic.h */
    guint8 *exposed;      /* visible from outside in the template */
    guint8 *plain;        /* nearly flat: the scalp, the forehead, the cheeks, the neck */
    guint8 *outer;        /* exposed, or so near it that an expression can show it: inner lips, the folds of lids */
} MienSkin;

MienSkin *mien_skin_new(const MienRig *rig, GError **error);
void mien_skin_free(MienSkin *skin);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSkin, mien_skin_free)

/* The points of a mesh on the template's topology, in millimetres. */
MienVec3 *mien_skin_millimetre_points(const MienSkin *skin, const MienMesh *mesh);

/* Picks the skin's vertices out of `whole`, which has one for each of the rig's. */
void mien_skin_gather(const MienSkin *skin, const MienVec3 *whole, MienVec3 *points);

/* A flag for each of the rig's triangles: whether it is of the skin or of a rigid part, and so hides what is behind it.
 * Lashes and the films over eyes do not. */
guint8 *mien_skin_solid_triangles(const MienSkin *skin);

/* Flags the skin's vertices that can be seen from outside when the rig's vertices are at `whole`. */
void mien_skin_find_exposed(const MienSkin *skin, const MienVec3 *whole, guint8 *exposed);

/* Replaces each value by the mean of it and its neighbours, `rounds` times. */
void mien_skin_smooth(const MienSkin *skin, float *values, int rounds);
