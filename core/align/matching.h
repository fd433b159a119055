/* Optical flow between one scan's features and those of several others, as evidence rather than as an answer.
 *
 * Each cell gets Lucas and Kanade's normal equations, weighted by how well the two pictures correlate around it. Where
 * a wrinkle, a tooth or a shadow has no match they weigh nothing, and an edge speaks only across itself. The mesh, not
 * the picture, then fills in between, and so across seams. */
#pragma once

#include "core/align/features.h"

enum { MIEN_MOST_REFERENCES = 16 };

/* The energy of reading the cell from f texels away is fᵀ·[xx xy; xy yy]·f − 2·(x, y)·f. */
typedef struct {
    float xx, xy, yy, x, y;
    float confidence; /* from 0 to 1: how well the best reference matches */
} MienCellFlow;

/* Adds the evidence of one feature to `flows`, which has an entry for each cell. The first reference is the neutral.
 * The references' flows count as far as they agree with their median. */
void mien_match_feature(const MienFeatureLevel *own, const MienFeatureLevel *const *references, int reference_count,
                        MienFeature feature, float weight, MienCellFlow *flows);
