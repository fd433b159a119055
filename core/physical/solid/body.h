/* A solid meshed in ten-node tetrahedra, and sums over its elements. A field has three numbers for each node. */
#pragma once

#include "core/physical/solid/element.h"

typedef struct {
    int corner_count, node_count, element_count; /* the corners are the first nodes */
    int (*elements)[MIEN_ELEMENT_NODES];
    int (*ends)[2];    /* the two corners that a node lies midway between; for a corner, itself twice */
    double (*rest)[3]; /* millimetres */
} MienBody;

/* Adds a node on each edge of the tetrahedra, whose volumes must be positive. `corners` has three numbers each. */
MienBody *mien_body_new(int corner_count, const double *corners, int element_count, const int *tetrahedra);
void mien_body_free(MienBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienBody, mien_body_free)

/* Gives the corners other places at rest. */
void mien_body_reshape(MienBody *body, const double *corners);

/* A field of zeros. */
double *mien_body_field(const MienBody *body);

/* The first `count` nodes' values of a field, for one element. */
static inline void mien_body_gather(const MienBody *body, int element, const double *field, int count,
                                    double (*values)[3])
{
    for (int a = 0; a < count; a++)
        memcpy(values[a], field + 3 * body->elements[element][a], sizeof values[a]);
}

void mien_body_measure(const MienBody *body, const MienSolid *solid, const double *displacements, int index,
                       MienElement *element);

/* The energy in N·mm. `gradient`, which may be NULL, gets its derivative: the outside force that each node needs to
 * stay where it is. `least_ratio`, which may be NULL too, gets the least J. */
double mien_body_energy(const MienBody *body, const MienSolid *solid, const double *displacements, double *gradient,
                        double *least_ratio);

/* Adds to `change` how that gradient changes with the fields `moved` (of the displacements) and `reshaped` (of the
 * corners at rest). Either may be NULL. Elements that neither touches cost next to nothing. */
void mien_body_gradient_change(const MienBody *body, const MienSolid *solid, const double *displacements,
                               const double *moved, const double *reshaped, double *change);

/* A point that moves with the body. */
typedef struct {
    int element;
    double shares[MIEN_ELEMENT_NODES];
} MienBodyPoint;

/* Ties `point` to an element, or if it lies outside, a near point of the element. Returns the distance to that. */
double mien_body_tie(const MienBody *body, int element, const double point[3], MienBodyPoint *tied);

void mien_body_sample(const MienBody *body, const MienBodyPoint *point, const double *field, double value[3]);
