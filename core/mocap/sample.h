/* A take's markers before anything is known of them: how they usually lie, and how they move within the head. */
#pragma once

#include "core/base/transform.h"
#include "core/data/take.h"

typedef struct {
    int count, frame_count; /* all the take's markers, in some of its frames */
    MienVec3 *typical;      /* about millimetres; NaN for a marker that is rarely seen, or is far from the face */
    MienVec3 *moves;        /* [frame][marker]: from there; 0 where it is hidden */
} MienMarkerSample;

/* `pins` has the place on the face, in millimetres, of each marker for which that is known, and NaN for the others. */
MienMarkerSample *mien_marker_sample_new(const MienTake *take, const MienVec3 *pins);
void mien_marker_sample_free(MienMarkerSample *sample);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMarkerSample, mien_marker_sample_free)

/* With this many known places, the markers' size and pose need no search. */
#define MIEN_TRUSTED_PINS 6

/* What carries `points` onto `pins`, where neither is NaN. Returns how many that is; 0 if they do not fix a pose. */
int mien_pins_fit(const MienVec3 *points, const MienVec3 *pins, int count, MienTransform *onto_pins);
