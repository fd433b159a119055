/* Where a take's markers lie on a rig's face. All points are in the rig's coordinates, under the markers' own names. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    MienMesh face;        /* the rig's neutral, with its locators */
    MienLocators *places; /* of the markers that are used: on the skin, or off it for one that only follows the head */
    MienLocators *seen;   /* all the markers that the take shows, laid over the face as a whole */
    int named_count;      /* how many have a locator of their name */
} MienMatches;

MIEN_DECLARE_VALUE(MienMatches, matches)

/* With no markers yet. */
MienMatches *mien_matches_new(const MienMesh *face);
