/* How links move with motors: a quadratic in the settings, fitted to samples, for each freedom of each link. A link's
 * motion is how far it has moved from rest, and the rotation vector by which it has turned. */
#pragma once

#include "core/base/transform.h"
#include "core/physical/head/samples.h"

typedef struct {
    double low, rest, high;
} MienMotorRange;

typedef struct {
    MienValue value;
    MienLinkSamples *samples;
    int motor_count, link_count;
    MienMotorRange *ranges; /* a motor's limits are its extremes among the samples */
    double *coefficients;   /* for each freedom of each link, one for each term */
    double fit_error_mm;    /* the furthest that a sampled position is from the quadratic */
} MienLinkage;

MIEN_DECLARE_VALUE(MienLinkage, linkage)

/* Where the samples leave a choice, it takes straight paths before curved ones, and those before motors that affect
 * each other. */
MienLinkage *mien_linkage_new(const MienLinkSamples *samples);

static inline int mien_linkage_freedoms(const MienLinkage *linkage)
{
    return linkage->link_count * MIEN_LINK_FREEDOMS;
}

double *mien_linkage_rest(const MienLinkage *linkage);

/* Where the link is at rest: the point that it turns about. */
MienVec3 mien_linkage_pivot(const MienLinkage *linkage, int link);

void mien_linkage_move(const MienLinkage *linkage, const double *motors, double *motions);

/* The motions' derivative by one motor. */
void mien_linkage_slope(const MienLinkage *linkage, const double *motors, int motor, double *slopes);

/* Improves `motors`, within their limits, to minimise ½ mᵀ·normal·m − rightᵀ·m over the links' motions m. */
void mien_linkage_fit(const MienLinkage *linkage, const double *normal, const double *right, double *motors);

/* The step from `values`, between `lows` and `highs`, that minimises ½ sᵀ·normal·s + gradientᵀ·s. `damping` is added to
 * the diagonal, as a share of its mean, with each unknown measured in its own span. Returns how far the sum falls. */
double mien_bounded_step(int count, const double *normal, const double *gradient, const double *values,
                         const double *lows, const double *highs, double damping, double *step);

/* The same for motors, within their limits. */
double mien_linkage_step(const MienLinkage *linkage, const double *normal, const double *gradient, const double *motors,
                         double damping, double *step);

/* The inverse of mien_transform_from_turn(). */
void mien_turn_vector(const MienTransform *turn, double vector[3]);
