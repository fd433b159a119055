#include "core/physical/head/linkage.h"

#include "core/base/bounded.h"
#include "core/data/archive.h"

#include <cblas.h>
#include <lapacke.h>

#define MOST_TERMS (MIEN_MOST_MOTORS * (MIEN_MOST_MOTORS + 3) / 2)

/* What a coefficient costs, in the square of a sample's error. */
#define LINEAR_COST 1e-11
#define SQUARE_COST 1e-8
#define PRODUCT_COST 1e-6

static int count_terms(const MienLinkage *linkage)
{
    return linkage->motor_count * (linkage->motor_count + 3) / 2;
}

void mien_turn_vector(const MienTransform *turn, double vector[3])
{
    MienQuaternion q = mien_transform_quaternion(turn);
    double sine = mien_length((MienVec3){q.x, q.y, q.z});
    double factor = sine > 0 ? copysign(2 * atan2(sine, fabsf(q.w)) / sine, q.w) : 0;
    vector[0] = factor * q.x;
    vector[1] = factor * q.y;
    vector[2] = factor * q.z;
}

/* Each motor's way from rest, in its span, and then their products two by two. */
static void find_terms(const MienLinkage *linkage, const double *motors, double *terms)
{
    int next = linkage->motor_count;
    for (int i = 0; i < linkage->motor_count; i++) {
        MienMotorRange range = linkage->ranges[i];
        terms[i] = (motors[i] - range.rest) / (range.high - range.low);
        for (int j = 0; j <= i; j++)
            terms[next++] = terms[i] * terms[j];
    }
}

static void find_ranges(MienLinkage *linkage)
{
    const MienLinkSamples *samples = linkage->samples;
    linkage->ranges = g_new(MienMotorRange, linkage->motor_count);
    for (int motor = 0; motor < linkage->motor_count; motor++) {
        MienMotorRange range = {INFINITY, samples->settings[motor], -INFINITY};
        for (int sample = 0; sample < samples->sample_count; sample++) {
            range.low = MIN(range.low, samples->settings[(gsize)sample * samples->motor_count + motor]);
            range.high = MAX(range.high, samples->settings[(gsize)sample * samples->motor_count + motor]);
        }
        linkage->ranges[motor] = range;
    }
}

static void find_motions(const MienLinkSamples *samples, int sample, double *motions)
{
    for (int link = 0; link < samples->link_count; link++) {
        const double *rest = mien_link_samples_pose(samples, 0, link),
                     *pose = mien_link_samples_pose(samples, sample, link);
        MienTransform at_rest = mien_transform_from_turn(rest + 3), back = mien_transform_invert(&at_rest);
        MienTransform now = mien_transform_from_turn(pose + 3), turn = mien_transform_then(&back, &now);
        for (int i = 0; i < 3; i++)
            motions[link * MIEN_LINK_FREEDOMS + i] = pose[i] - rest[i];
        mien_turn_vector(&turn, motions + link * MIEN_LINK_FREEDOMS + 3);
    }
}

static void fit_coefficients(MienLinkage *linkage)
{
    const MienLinkSamples *samples = linkage->samples;
    int count = count_terms(linkage), freedoms = mien_linkage_freedoms(linkage);
    g_autofree double *normal = g_new0(double, (count * count)), *motions = g_new(double, freedoms);
    g_autofree double *fitted = g_new(double, freedoms);
    for (int i = 0, next = linkage->motor_count; i < linkage->motor_count; i++) {
        normal[i * (count + 1)] = LINEAR_COST;
        for (int j = 0; j <= i; j++)
            normal[next++ * (count + 1)] = j == i ? SQUARE_COST : PRODUCT_COST;
    }
    for (int sample = 1; sample < samples->sample_count; sample++) {
        double terms[MOST_TERMS];
        find_terms(linkage, samples->settings + (gsize)sample * samples->motor_count, terms);
        find_motions(samples, sample, motions);
        cblas_dsyr(CblasColMajor, CblasLower, count, 1, terms, 1, normal, count);
        cblas_dger(CblasColMajor, count, freedoms, 1, terms, 1, motions, 1, linkage->coefficients, count);
    }
    LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', count, freedoms, normal, count, linkage->coefficients, count);
    for (int sample = 1; sample < samples->sample_count; sample++) {
        find_motions(samples, sample, motions);
        mien_linkage_move(linkage, samples->settings + (gsize)sample * samples->motor_count, fitted);
        cblas_daxpy(freedoms, -1, motions, 1, fitted, 1);
        for (int link = 0; link < linkage->link_count; link++)
            linkage->fit_error_mm = MAX(linkage->fit_error_mm, cblas_dnrm2(3, fitted + link * MIEN_LINK_FREEDOMS, 1));
    }
}

MienLinkage *mien_linkage_new(const MienLinkSamples *samples)
{
    MienLinkage *linkage = mien_value_new(&mien_linkage_type);
    linkage->samples = mien_value_ref(samples);
    linkage->motor_count = samples->motor_count;
    linkage->link_count = samples->link_count;
    linkage->coefficients = g_new0(double, (count_terms(linkage) * mien_linkage_freedoms(linkage)));
    find_ranges(linkage);
    if (linkage->motor_count > 0 && linkage->link_count > 0)
        fit_coefficients(linkage);
    return linkage;
}

double *mien_linkage_rest(const MienLinkage *linkage)
{
    return g_memdup2(linkage->samples->settings, linkage->motor_count * sizeof(double));
}

MienVec3 mien_linkage_pivot(const MienLinkage *linkage, int link)
{
    const double *pose = mien_link_samples_pose(linkage->samples, 0, link);
    return (MienVec3){(float)pose[0], (float)pose[1], (float)pose[2]};
}

void mien_linkage_move(const MienLinkage *linkage, const double *motors, double *motions)
{
    double terms[MOST_TERMS];
    int count = count_terms(linkage);
    find_terms(linkage, motors, terms);
    for (int freedom = 0; freedom < mien_linkage_freedoms(linkage); freedom++)
        motions[freedom] = cblas_ddot(count, linkage->coefficients + freedom * count, 1, terms, 1);
}

/* A central difference is exact for a quadratic. */
void mien_linkage_slope(const MienLinkage *linkage, const double *motors, int motor, double *slopes)
{
    double span = linkage->ranges[motor].high - linkage->ranges[motor].low;
    g_autofree double *moved = g_memdup2(motors, linkage->motor_count * sizeof *motors);
    g_autofree double *behind = g_new(double, mien_linkage_freedoms(linkage));
    moved[motor] = motors[motor] + span / 2;
    mien_linkage_move(linkage, moved, slopes);
    moved[motor] = motors[motor] - span / 2;
    mien_linkage_move(linkage, moved, behind);
    for (int freedom = 0; freedom < mien_linkage_freedoms(linkage); freedom++)
        slopes[freedom] = (slopes[freedom] - behind[freedom]) / span;
}

double mien_bounded_step(int count, const double *normal, const double *gradient, const double *values,
                         const double *lows, const double *highs, double damping, double *step)
{
    g_autofree double *scaled = g_new(double, (count * count)), *right = g_new(double, count);
    g_autofree double *shares = g_new(double, count);
    double mean = 1e-30, fall = 0;
    for (int i = 0; i < count; i++) {
        double span = highs[i] - lows[i];
        for (int j = 0; j < count; j++)
            scaled[i * count + j] = normal[i * count + j] * span * (highs[j] - lows[j]);
        shares[i] = span > 0 ? CLAMP((values[i] - lows[i]) / span, 0, 1) : 0;
        mean += scaled[i * (count + 1)] / count;
    }
    for (int i = 0; i < count; i++) {
        scaled[i * (count + 1)] += damping * mean;
        right[i] = cblas_ddot(count, scaled + i * count, 1, shares, 1) - gradient[i] * (highs[i] - lows[i]);
    }
    mien_bounded_solve(count, scaled, right, 1, shares);
    for (int i = 0; i < count; i++)
        step[i] = lows[i] + shares[i] * (highs[i] - lows[i]) - values[i];
    for (int i = 0; i < count; i++)
        fall -= step[i] * (gradient[i] + cblas_ddot(count, normal + i * count, 1, step, 1) / 2);
    return fall;
}

double mien_linkage_step(const MienLinkage *linkage, const double *normal, const double *gradient, const double *motors,
                         double damping, double *step)
{
    double lows[MIEN_MOST_MOTORS], highs[MIEN_MOST_MOTORS];
    for (int motor = 0; motor < linkage->motor_count; motor++) {
        lows[motor] = linkage->ranges[motor].low;
        highs[motor] = linkage->ranges[motor].high;
    }
    return mien_bounded_step(linkage->motor_count, normal, gradient, motors, lows, highs, damping, step);
}

void mien_linkage_fit(const MienLinkage *linkage, const double *normal, const double *right, double *motors)
{
    int count = linkage->motor_count, size = mien_linkage_freedoms(linkage);
    g_autofree double *motions = g_new(double, size), *pull = g_new(double, size);
    g_autofree double *slopes = g_new(double, (count * size)), *weighted = g_new(double, (count * size));
    g_autofree double *reduced = g_new(double, (count * count));
    double gradient[MIEN_MOST_MOTORS], step[MIEN_MOST_MOTORS], fall = INFINITY;
    for (int round = 0; count > 0 && size > 0 && round < 10 && fall > 1e-8; round++) {
        mien_linkage_move(linkage, motors, motions);
        for (int motor = 0; motor < count; motor++)
            mien_linkage_slope(linkage, motors, motor, slopes + motor * size);
        memcpy(pull, right, size * sizeof *pull);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1, normal, size, motions, 1, -1, pull, 1);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, count, size, 1, slopes, size, pull, 1, 0, gradient, 1);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, size, size, 1, slopes, size, normal, size, 0,
                    weighted, size);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, count, size, 1, weighted, size, slopes, size, 0,
                    reduced, count);
        fall = mien_linkage_step(linkage, reduced, gradient, motors, 1e-5, step);
        cblas_daxpy(count, 1, step, 1, motors, 1);
    }
}

static void archive_linkage(gpointer value, MienArchive *archive)
{
    MienLinkage *linkage = value;
    mien_archive_value(archive, &linkage->samples, &mien_link_samples_type);
    if (mien_archive_loaded(archive)) {
        linkage->motor_count = linkage->samples->motor_count;
        linkage->link_count = linkage->samples->link_count;
        find_ranges(linkage);
    }
    mien_archive_field(archive, &linkage->fit_error_mm);
    mien_archive_array(archive, &linkage->coefficients, (gsize)count_terms(linkage) * mien_linkage_freedoms(linkage));
}

static void clear_linkage(gpointer value)
{
    MienLinkage *linkage = value;
    mien_value_unref(linkage->samples);
    g_free(linkage->ranges);
    g_free(linkage->coefficients);
}

const MienType mien_linkage_type = {
    "linkage", N_("linkage"), NULL, sizeof(MienLinkage), clear_linkage, archive_linkage,
};
