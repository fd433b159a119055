/* One Gauss-Newton step for a head's place and expression together. Each observation says how far a point of the skin
 * should move along one direction. */
#pragma once

#include "core/align/skin.h"
#include "core/base/transform.h"

/* The unknowns are a turn (3), a shift (3) and a change of scale, then a change of weight for each shape. */
enum { MIEN_POSING_SCALE = 6, MIEN_POSING_SHAPES };

/* A face's shape weights, and what is believed of them beforehand. */
typedef struct {
    int count;
    float size; /* of this head over the template's; the shapes grow with it */
    float *weights;
    float *expected;
    float *lowest;  /* below 0 where the neutral itself shows some of the shape: shut eyes can open */
    float firmness; /* 1 / the variance of a weight about `expected` */
    float sparsity; /* the cost of each unit of weight away from `expected` */
} MienShapeWeights;

/* All zeros, loosely believed. */
MienShapeWeights *mien_shape_weights_new(int count);
void mien_shape_weights_free(MienShapeWeights *expression);

/* Moves the weights to the least of ½·Δᵀ·matrix·Δ − vector·Δ and the belief. `matrix` has `stride` numbers a row. */
void mien_shape_weights_improve(MienShapeWeights *expression, const double *matrix, int stride, const double *vector);

typedef struct {
    const MienSkin *skin;
    MienShapeWeights *expression;
    int columns;  /* the unknowns, then the observed movement */
    GArray *rows; /* of doubles */
} MienPosing;

MienPosing mien_posing_begin(const MienSkin *skin, MienShapeWeights *expression);
void mien_posing_clear(MienPosing *posing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienPosing, mien_posing_clear)

/* Vertex `vertex`, now at `point`, should move by `gap` along the unit vector `direction`. `weight` is 1 / variance. */
void mien_posing_add_vertex(MienPosing *posing, int vertex, MienVec3 point, MienVec3 direction, float gap,
                            float weight);

/* Three rows, for x, y and z: the skin `at`, now at `point`, should go to `goal`. */
void mien_posing_add_point(MienPosing *posing, MienSurfacePoint at, MienVec3 point, MienVec3 goal, float weight);

typedef enum { MIEN_POSING_RIGID = 0, MIEN_POSING_RESIZE = 1 << 0, MIEN_POSING_EXPRESS = 1 << 1 } MienPosingFreedom;

/* Updates the expression, and returns the motion that brings the scan towards the skin. */
MienTransform mien_posing_solve(MienPosing *posing, MienPosingFreedom freedom);
