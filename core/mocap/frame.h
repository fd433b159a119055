/* The solve of one frame of markers: the weights and the head's pose that explain them best, given what is believed of
 * the weights beforehand. */
#pragma once

#include "core/base/transform.h"
#include "core/mocap/markers.h"

/* A Gaussian belief about the weights, as the terms ½ wᵀ·normal·w − rightᵀ·w. */
typedef struct {
    double *normal, *right;
} MienBelief;

/* What is the same for every frame. */
typedef struct {
    const MienMarkerRig *markers;
    double heaviest; /* the upper bound of a weight */
    float *noise;    /* for each marker: the millimetres along an axis by which the rig usually misses it */
    double *gram;    /* Σ marker: motionᵀ · motion / noise² */
} MienFrameModel;

/* Call it after changing `noise`. */
void mien_frame_model_update(MienFrameModel *model);

typedef struct {
    const MienVec3 *seen; /* for each marker, in the take's place; NaN where hidden */
    gboolean has_pose;
    MienTransform to_rig; /* carries the markers onto the rig */
    float *trust;         /* for each marker: 1, falling to 0 for a spike or a gap */
    MienVec3 *misses;     /* for each marker that is seen: from where the weights put it to where it is */
    double *weights;
} MienFrame;

/* Finds a first pose, and a scale too if `with_scale`. A frame with too few markers is left without. */
void mien_frame_place(MienFrame *frame, const MienFrameModel *model, gboolean with_scale);

/* One step from the frame's present weights and pose, which are both improved. It uses up `belief`. */
void mien_frame_improve(MienFrame *frame, const MienFrameModel *model, MienBelief belief, gboolean with_scale);

/* Lowers the trust in markers that are missed by far more than their noise, or `leeway` millimetres if that is more. */
void mien_frame_judge(MienFrame *frame, const MienFrameModel *model, float leeway);
