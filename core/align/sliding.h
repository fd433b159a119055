/* Slides one fitted skin over its scan until the features under it match those of other scans. */
#pragma once

#include "core/align/features.h"

typedef struct {
    const MienAtlas *atlas;
    MienFit *fit;
    MienFeatures *features;                /* projected through the fit as it starts; they follow the skin */
    const MienFeatures *const *references; /* the neutral's first */
    int reference_count;
    float stiffness;
} MienSliding;

/* One round: coarse to fine when `from_afar`, else only the fine levels. Returns the share of the face that matches. */
float mien_slide(const MienSliding *sliding, gboolean from_afar);
