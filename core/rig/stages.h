/* The stages of rig reconstruction that learn from the scans, in their order. docs/rig.md gives the method. Each checks
 * that its inputs belong together. */
#pragma once

#include "core/rig/coefficients.h"
#include "core/rig/low-band.h"

typedef struct {
    const MienRig *transferred; /* the template's shapes on the actor's face */
    const MienSequence *sequence;
    const MienLowBand *low; /* of both */
    const MienGrid *grid;
    const MienTake *range; /* from mien_range_of_motion() */
} MienLowBandInputs;

/* The transferred rig, with each target turned and scaled region by region to match the scans' low band. */
MienRig *mien_solve_low_band(const MienLowBandInputs *inputs, MienCoefficients **coefficients, MienProgress *progress,
                             GError **error);

/* What the later stages work from. */
typedef struct {
    const MienRig *rig; /* of the stage before */
    const MienRig *transferred;
    const MienSequence *sequence;
    const MienCoefficients *coefficients;
} MienStageInputs;

/* The rig with the scans' high band, mixed by the coefficients: under the range of motion, it is how the actor would
 * perform it. It needs no transferred rig. */
MienRig *mien_carry_high_band(const MienStageInputs *inputs, MienProgress *progress, GError **error);

/* How freely each may leave the template's, from 0 to 1. */
typedef struct {
    float direction, magnitude;
} MienFreedom;

/* Shapes that perform the range of motion as the rig does, and the poses as the scans do. */
MienRig *mien_optimise_shapes(const MienStageInputs *inputs, MienFreedom freedom, MienProgress *progress,
                              GError **error);

/* Blends the rig with the transferred one by `likeness`, and its high band also by `sharpness`; closes contacts and
 * keeps solid parts solid. `animation` is the sequence, solved on the result. Notes how well the rig shows each frame,
 * and how well the frames cover each shape. */
MienRig *mien_finish_rig(const MienStageInputs *inputs, float likeness, float sharpness, MienTake **animation,
                         MienProgress *progress, GError **error);
