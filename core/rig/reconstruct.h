/* Rig reconstruction, whole: the template's shapes and names, with the actor's face and way of moving. It runs the
 * stages of stages.h, and docs/rig.md gives the method. */
#pragma once

#include "core/rig/expressions.h"
#include "core/rig/stages.h"

typedef struct {
    float cut_off_mm;     /* between the low and the high band */
    float region_size_mm; /* how far a region reaches past its cell */
    float likeness;       /* 0 moves like the template, 1 like the scans */
    float sharpness;      /* how much of the scans' own high band is kept, from 0 to 1 */

    /* Each of these may be left at 0. */
    int grid_divisions;
    float denoising;
    const MienFreedom *freedom; /* NULL is wholly free */
    const MienTake *range;      /* of motion: a take of weights */
} MienReconstructOptions;

/* `poses` is set to the weights that show each of the sequence's frames. */
MienRig *mien_rig_from_sequence(const MienRig *template, const MienSequence *sequence,
                                const MienReconstructOptions *options, MienTake **poses, MienProgress *progress,
                                GError **error);

/* The same from `expressions`, to which no more can then be added. */
MienRig *mien_rig_reconstruct(MienExpressions *expressions, const MienReconstructOptions *options, MienTake **poses,
                              MienProgress *progress, GError **error);
