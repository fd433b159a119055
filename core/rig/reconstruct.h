/* Rig reconstruction: the template's shapes and names, with the actor's face and way of moving. docs/rig.md gives the
 * method. */
#pragma once

#include "core/data/take.h"
#include "core/rig/expressions.h"

typedef struct {
    float cut_off_mm;     /* between the low and the high band */
    float region_size_mm; /* between the regions' centres */
    float likeness;       /* 0 moves like the template, 1 like the scans */
    float sharpness;      /* how much of the scans' own high band is kept, from 0 to 1 */
} MienReconstructOptions;

/* Removes what head motion is left in `expressions`. `poses` is set to the weights that show each of them, a frame
 * each. */
MienRig *mien_rig_reconstruct(MienExpressions *expressions, const MienReconstructOptions *options, MienTake **poses,
                              MienProgress *progress, GError **error);
