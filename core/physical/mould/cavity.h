/* A skin on a grid, with the surface at which its mould parts. The mould opens along z: the core is behind the parting
 * surface, and the outer parts are in front. */
#pragma once

#include "core/physical/mould/contour.h"

typedef struct {
    MienGrid grid;
    float *distances; /* to the skin, negative within it; true within a cell of it. Slice after slice. */
    /* For each column, the z of the parting surface: within the skin where the column meets it, and like a soap film
     * across its openings and round it. */
    float *parting;
} MienCavity;

/* `hull` is a closed surface that lies within the grid. */
MienCavity *mien_cavity_new(const MienMesh *hull, const MienGrid *grid);
void mien_cavity_free(MienCavity *cavity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienCavity, mien_cavity_free)
