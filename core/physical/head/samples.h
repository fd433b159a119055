/* Where a robot head's links are at some settings of its motors. The first sample is the head at rest, when the skin
 * has the shape that it was cast in.
 *
 * As a table there is a row for each sample, a column for each motor, and for each link the columns `<link>.x`, `.y`
 * and `.z` in millimetres and, if it turns, `.rx`, `.ry` and `.rz`: its axis times its angle in degrees. */
#pragma once

#include "core/data/value.h"

/* Of a link: three of position, and three of a rotation vector in radians. */
#define MIEN_LINK_FREEDOMS 6

#define MIEN_MOST_MOTORS 48

typedef struct {
    MienValue value;
    int sample_count, motor_count, link_count;
    GStrv motor_names, link_names;
    double *settings; /* sample after sample */
    double *poses;    /* sample after sample, link after link */
} MienLinkSamples;

MIEN_DECLARE_VALUE(MienLinkSamples, link_samples)

/* Copies the names. Settings and poses start as zeros. */
MienLinkSamples *mien_link_samples_new(int sample_count, int motor_count, char *const *motor_names, int link_count,
                                       char *const *link_names);

static inline double *mien_link_samples_pose(const MienLinkSamples *samples, int sample, int link)
{
    return samples->poses + ((gsize)sample * samples->link_count + link) * MIEN_LINK_FREEDOMS;
}

MienLinkSamples *mien_link_samples_read(const char *path, GError **error);
GBytes *mien_link_samples_encode(const MienLinkSamples *samples);
