/* For each region, and each frame of a rig's range of motion, the mixture of the scans whose low band is most like the
 * rig's. The same mixture of their high bands then says what folds the actor would show in that frame.
 *
 * It is a mask that shows how much of each region's motion over the range the scans leave unsettled. */
#pragma once

#include "core/base/progress.h"
#include "core/rig/grid.h"
#include "core/rig/sequence.h"

typedef struct {
    MienMask lacking;
    MienGrid *grid;
    float cut_off_mm;
    MienTake *poses; /* the weights of the rig's shapes in each of the scans */
    MienTake *range; /* a channel for each of the rig's targets */
    int component_count;
    GStrv component_names;
    float *mixtures; /* [region][target][component]. A frame's coefficients are their sum under its weights. */
} MienCoefficients;

MIEN_DECLARE_VALUE(MienCoefficients, coefficients)

static inline float *mien_coefficients_of_region(const MienCoefficients *coefficients, int region)
{
    return coefficients->mixtures + (gsize)region * coefficients->range->channel_count * coefficients->component_count;
}

/* How the targets go together in the range of motion: the mean of a · aᵀ over its frames' weights a. */
double *mien_coefficients_range_overlaps(const MienCoefficients *coefficients);

/* Sets one value for each of the sequence's components. */
void mien_coefficients_at(const MienCoefficients *coefficients, int frame, int region, float *values);

/* A layer for each of the components that count most in that frame, the foremost first: how much of it the skin takes.
 * Each is noted as the figure "source:<name>", with its largest coefficient. */
MienMask *mien_coefficients_show(const MienCoefficients *coefficients, int frame, MienProgress *progress,
                                 GError **error);

/* CSV: a row for each frame and each region that moves in it, and a column for each component. */
GBytes *mien_coefficients_encode(const MienCoefficients *coefficients, MienProgress *progress, GError **error);
