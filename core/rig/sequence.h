/* An actor's expressions as one value, however many there are: frame f is the neutral plus Σ weight(f, k) · component
 * k. The components are the expressions themselves, or their principal components. Either way, the weights of any two
 * components are at right angles over the frames.
 *
 * It is a rig whose shapes are the components, so that it can be looked at, and played by `frames`. */
#pragma once

#include "core/data/rig.h"
#include "core/data/take.h"

typedef struct {
    MienRig components; /* in the template's unit and axes, with head motion removed */
    MienTake *frames;   /* a frame an expression, the neutral first; a channel a component */
    GStrv names;        /* of the frames */
    MienTake *asked;    /* each frame's row of poses.csv */
    guint8 *labelled;   /* for each frame, whether it has such a row */
    float *seen;        /* for each vertex, the share of the frames in which it was measured and not carried along */
} MienSequence;

MIEN_DECLARE_VALUE(MienSequence, sequence)

/* Components that move nothing yet. The other fields are left for the caller. */
MienSequence *mien_sequence_new(const MienMesh *neutral, int component_count, char *const *component_names);

/* A copy whose components may still be changed. */
MienSequence *mien_sequence_copy(const MienSequence *sequence);

/* For each component, the sum of its squared weights. */
double *mien_sequence_energies(const MienSequence *sequence);
