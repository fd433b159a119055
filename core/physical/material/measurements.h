/* A test of a specimen, from a table in millimetres and newtons. A curve has the columns `displacement` and `force`,
 * and may have `width`. Tracked points have `force`, `x`, `y`, `dx` and `dy`, in a row for each point under each load.
 */
#pragma once

#include "core/physical/material/specimen.h"

typedef struct {
    double force;
    double displacement, width; /* of a curve; the width is NaN where it was not measured */
    double place[2], motion[2]; /* of a tracked point */
} MienMeasurement;

typedef struct {
    MienSpecimen specimen;
    gboolean is_tracked;
    int count;
    MienMeasurement *rows;
} MienMeasurements;

MienMeasurements *mien_measurements_read(const char *path, const MienSpecimen *specimen, GError **error);
void mien_measurements_free(MienMeasurements *measurements);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienMeasurements, mien_measurements_free)
