/* A rig and an actor's expressions, each split into broad motion and fine folds. */
#pragma once

#include "core/geometry/bands.h"
#include "core/rig/sequence.h"

/* It is a rig whose targets have only their low band. */
typedef struct {
    MienRig rig;
    MienRig *scans; /* the low band of the sequence's components */
    float cut_off_mm;
} MienLowBand;

MIEN_DECLARE_VALUE(MienLowBand, low_band)

MienLowBand *mien_low_band_new(const MienRig *rig, const MienSequence *sequence, float cut_off_mm, GError **error);

/* What `whole` has beyond `low`, which was made from it. */
MienRig *mien_rig_high_band(const MienRig *whole, const MienRig *low);
