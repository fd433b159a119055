/* Placing markers on a face by how they move. Shape alone cannot tell the upper lip from the lower, nor a lid from the
 * brow; but a marker belongs where the rig's shapes would move it as it does move, given what the others are doing.
 *
 * The model is linear and Gaussian: in each frame the markers move by J·z and noise, where z holds the changes of the
 * weights and of the head's pose, each in units of its usual size. Lengths are millimetres. */
#pragma once

#include "core/base/progress.h"
#include "core/base/transform.h"
#include "core/data/rig.h"
#include "core/mocap/face.h"
#include "core/mocap/sample.h"

typedef enum {
    MIEN_HOLD_NONE,   /* it is not used */
    MIEN_HOLD_HEAD,   /* it is off the skin, and moves with the head */
    MIEN_HOLD_FREE,   /* its place is to be found */
    MIEN_HOLD_PINNED, /* its place is known */
} MienHold;

typedef struct {
    MienHold hold;
    MienVec3 seen; /* where it lies over the face */
    MienHit place; /* on the outer skin, if it is free or pinned */
} MienMarkerGuess;

typedef struct {
    const MienRig *rig;
    const MienFace *face;
    const MienMarkerSample *sample;
    const MienVec3 *pins;      /* for each marker: its place if that is known, or NaN */
    const guint8 *is_left_out; /* for each marker */
    MienTransform onto_face;
    const float *expression;  /* the weights that the typical frame shows; may be NULL */
    MienMarkerGuess *guesses; /* for each of the sample's markers */
} MienMarkerLayout;

/* search.c. Gives each marker the nearest place under the layout's pose. */
void mien_layout_guess(MienMarkerLayout *layout);

/* Of the poses that fit the face's shape, takes the one that explains the motion best. Returns the least misfit. */
double mien_layout_search(MienMarkerLayout *layout);

/* refine.c. Twice the negative logarithm of how likely a frame's motion is with the markers there, for each marker. */
double mien_layout_surprise(const MienMarkerLayout *layout);

/* Moves the free markers to likelier places nearby. */
gboolean mien_layout_refine(MienMarkerLayout *layout, MienProgress *progress, GError **error);
