/* Everything captured of an actor, compressed: one basis for the geometry, one for the texture, and weights for each
 * frame. Decoding is linear, so a blend of weights is the same blend of the decoded frames.
 *
 * Frames are numbered through all the takes, one take after another. */
#pragma once

#include "core/data/basis.h"
#include "core/data/rig.h"

typedef struct {
    int first_frame, frame_count;
    double frames_per_second;
} MienCapturedTake;

typedef struct {
    MienValue value;
    MienRig *geometry; /* its shapes are the components, whose weights may take any value */
    MienBasis *basis;  /* its items are the frames; NULL without textures */
    int frame_count, take_count;
    float *geometry_weights; /* [frame][shape] */
    GStrv take_names;
    MienCapturedTake *takes;
} MienClips;

MIEN_DECLARE_VALUE(MienClips, clips)

/* Refs the bases and copies the takes. The geometry's weights start as zeros. */
MienClips *mien_clips_new(const MienRig *geometry, const MienBasis *basis, int take_count, char *const *take_names,
                          const MienCapturedTake *takes);

static inline float *mien_clips_geometry_weights(const MienClips *clips, int frame)
{
    return clips->geometry_weights + (gsize)frame * clips->geometry->shape_count;
}
