/* Silicone bars, 95 mm long, that lie along x with their outer surface up. One end is glued, and a link at the other is
 * pulled along x by one motor and lifted and tilted by another. */
#pragma once

#include "core/physical/design/skin-pose.h"

#define TEST_BAR_LENGTH 95
#define TEST_BAR_WIDTH 15
#define TEST_BAR_THICKNESS 5

/* A flat sheet of that size, in millimetres and with UVs. */
MienMesh *test_bar_sheet(void);

/* Uniform. It holds what its members point to. */
typedef MienAnimatronic TestBar;

TestBar test_bar_new(int element_count);
void test_bar_clear(TestBar *bar);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TestBar, test_bar_clear)

/* The equilibrium with these motors, and its miss against `target`, or against rest if that is NULL. */
MienSkinPose *test_bar_pose(const TestBar *bar, const double motors[2], const MienVec3 *target);

typedef struct {
    double mean_thickness_error, worst_thickness_error; /* shares of the true thickness */
    double first_shape_error_mm, shape_error_mm;        /* the worst, of the uniform and the recovered bar */
} TestRecovery;

/* Gives a bar a random thickness, of waves that the optimiser knows nothing of, and recovers it from the deformed
 * surfaces, starting from the uniform bar. */
TestRecovery test_bar_recover(int element_count, int sample_count, guint32 seed);
