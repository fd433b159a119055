/* Laying nameless markers over a face by their shape alone. From some hundreds of first poses, they are drawn onto the
 * skin by turning, moving and scaling them as a whole. */
#pragma once

#include "core/base/transform.h"
#include "core/mocap/face.h"

/* How far a marker usually is from the skin of another face. */
#define MIEN_USUAL_MISS_MM 4.0

typedef struct {
    MienTransform onto_face;
    double misfit; /* the mean over the markers: 0 on the face, ½ some 4 mm off the skin, and 1 far from it */
} MienAlignment;

/* The best few MienAlignments that differ, the best first. `points` are in about millimetres. `pins` are the places of
 * some of them on the face. Either may hold NaN. */
GArray *mien_face_align(const MienFace *face, const MienVec3 *points, const MienVec3 *pins, int count);
