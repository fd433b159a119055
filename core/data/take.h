/* A performance over time: marker positions, shape weights, the head's pose, or several of them. Per-frame arrays go
 * frame after frame. A solved take has the rig's shapes as its channels, in the rig's order, and is in the rig's unit
 * and axes. */
#pragma once

#include "core/base/vector.h"
#include "core/data/value.h"

/* The head moves a point p of the rig to rotation · p + offset. */
typedef struct {
    MienQuaternion rotation;
    MienVec3 offset;
} MienHeadPose;

typedef struct {
    MienValue value;
    int frame_count, marker_count, channel_count;
    double *times; /* seconds, rising; frames need not be evenly spaced */
    GStrv marker_names;
    MienVec3 *markers; /* NaN where a marker is hidden */
    float millimetres; /* in one unit of the markers; 0 if the file does not say */
    GStrv channel_names;
    float *weights;
    MienHeadPose *head; /* may be NULL */
} MienTake;

MIEN_DECLARE_VALUE(MienTake, take)

/* Copies the names. Times, markers and weights start as zeros. */
MienTake *mien_take_new(int frame_count, int marker_count, char *const *marker_names, int channel_count,
                        char *const *channel_names);

static inline MienVec3 *mien_take_markers(const MienTake *take, int frame)
{
    return take->markers + (gsize)frame * take->marker_count;
}

static inline float *mien_take_weights(const MienTake *take, int frame)
{
    return take->weights + (gsize)frame * take->channel_count;
}

/* The last frame at or before `time`; the first frame for an earlier time. */
int mien_take_frame_at(const MienTake *take, double time);
