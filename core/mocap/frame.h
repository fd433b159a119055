/* The solve of one frame of markers: the weights and the head's pose that explain them best, given what is believed of
 * the weights beforehand.
 *
 * The six-channel split keeps opposed shapes from cancelling. It compares the positive and the negative part of each
 * axis apart: for the shapes' motion A, weights w and a marker's offset b, |A⁺w − b⁺|² + |A⁻w − b⁻|². That is half of
 *
 *     |A·w − b|² + | |A|·w − |b| |²
 *
 * so it is the plain miss and a second one, in which no motion cancels. The second has a weight of its own here: 0
 * gives three channels, and 1 gives six. */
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
    double heaviest;     /* scales the range of every weight */
    float *noise;        /* for each marker: the millimetres along an axis by which the rig usually misses it */
    double *gram;        /* Σ marker: motionᵀ · motion / noise², and the like for the split */
    double split;        /* the second miss counts split · noise⁴ times as much as the first, and at most as much */
    gboolean holds_head; /* whether the frames' poses are known already */
    const float *emphasis; /* for each marker, from 0 to 1: how much it counts. NULL for 1. */
} MienFrameModel;

/* Call it after changing any other field. */
void mien_frame_model_update(MienFrameModel *model);

/* The least and the greatest weight of each shape. */
void mien_frame_model_bounds(const MienFrameModel *model, double *lows, double *highs);

typedef struct {
    MienVec3 *seen; /* for each marker, in the take's place; NaN where hidden */
    gboolean has_pose;
    MienTransform to_rig; /* carries the markers onto the rig */
    float *trust;         /* for each marker: 1, falling to 0 for a spike or a gap */
    MienVec3 *misses;     /* for each marker that is seen: from where the weights put it to where it is */
    double *weights;
    int number;     /* in the take */
    int relabelled; /* how many of `seen` were found under another marker's label */
} MienFrame;

/* Where the weights, and the correctives that they call for, put each marker. */
void mien_markers_pose(const MienMarkerRig *markers, const double *weights, MienVec3 *posed);

/* Finds a first pose, and a scale too if `with_scale`. A frame with too few markers is left without. */
void mien_frame_place(MienFrame *frame, const MienFrameModel *model, gboolean with_scale);

/* Fits the pose to the present weights, and measures the misses. */
void mien_frame_measure(MienFrame *frame, const MienFrameModel *model);

/* Adds what the markers say of the weights, near the present ones, to `belief`. */
void mien_frame_add_evidence(const MienFrame *frame, const MienFrameModel *model, MienBelief belief,
                             gboolean with_scale);

/* One step from the frame's present weights and pose, which are both improved. It uses up `belief`. */
void mien_frame_improve(MienFrame *frame, const MienFrameModel *model, MienBelief belief, gboolean with_scale);

/* Lowers the trust in markers that are missed by far more than their noise, or `leeway` millimetres if that is more. */
void mien_frame_judge(MienFrame *frame, const MienFrameModel *model, float leeway);

/* Whether every marker that is seen is trusted wholly, and would be so with no leeway. */
gboolean mien_frame_is_clean(const MienFrame *frame, const MienFrameModel *model);
