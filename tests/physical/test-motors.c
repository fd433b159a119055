/* Links, motors and thickness, on bars. */
#include "core/physical/design/motor-take.h"
#include "core/physical/design/sensitivity.h"
#include "core/physical/skin/sheet.h"
#include "tests/support/bars.h"
#include "tests/support/support.h"

static MienLinkSamples *read_samples(const char *csv, GError **error)
{
    g_autofree char *path = test_write("head.csv", csv);
    return mien_link_samples_read(path, error);
}

static void test_sampled_links_are_interpolated_quadratically(void)
{
    /* The first row is rest, where the link is already turned. */
    g_autoptr(GString) csv = g_string_new("a,lip.x,lip.y,lip.z,b,lip.rz\n");
    for (int row = 0; row < 9; row++) {
        int a = (row / 3 + 1) % 3 - 1, b = row % 3;
        g_string_append_printf(csv, "%d,%d,%d,%d,%d,%d\n", 90 + 30 * a, 5 + 2 * a + a * a, 3 * a * b, b * b, b,
                               10 + 5 * b * b);
    }
    g_autoptr(MienLinkSamples) read = read_samples(csv->str, NULL);
    g_autoptr(GBytes) written = mien_link_samples_encode(read);
    g_autoptr(MienLinkSamples) samples = read_samples(g_bytes_get_data(written, NULL), NULL);
    g_autoptr(MienLinkage) linkage = mien_linkage_new(samples);
    g_assert_true(linkage->ranges[0].low == 60 && linkage->ranges[0].rest == 90 && linkage->ranges[0].high == 120);
    double motions[MIEN_LINK_FREEDOMS], expected[] = {1.25, 2.25, 2.25, 0, 0, 5 * 2.25 * G_PI / 180};
    mien_linkage_move(linkage, (double[]){105, 1.5}, motions);
    for (int i = 0; i < MIEN_LINK_FREEDOMS; i++)
        g_assert_cmpfloat_with_epsilon(motions[i], expected[i], 1e-3);

    static const char *const bad[][2] = {{"a,lip.x,lip.y\n0,0,0\n1,1,1\n", "head.csv:1: there is no column “lip.z”"},
                                         {"a,lip.x,lip.y,lip.z\n0,0,0,0\n0,1,1,1\n", "has one setting in all rows"},
                                         {"a,b\n0,0\n1,1\n", "this is no table of a robot head"}};
    for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(read_samples(bad[i][0], &error));
        assert_contains(error->message, bad[i][1]);
    }
}

static void test_links_must_hold_the_skin(void)
{
    g_auto(TestBar) bar = test_bar_new(150);
    g_autofree float *glue = mien_glue_new(bar.skin, 0, NULL, NULL);
    static const char *const bad[][2] = {
        {"m,a.x,a.y,a.z\n0,50,90,0\n1,51,90,0\n", "“a” is more than 30 mm from the skin"},
        {"m,a.x,a.y,a.z,b.x,b.y,b.z\n0,50,0,5,55,0,5\n1,50,0,5,56,0,5\n", "“a” and “b” overlap"},
        {NULL, "The skin is not attached"}};
    for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(MienLinkSamples) samples =
            bad[i][0] ? read_samples(bad[i][0], NULL) : mien_link_samples_new(1, 0, NULL, 0, NULL);
        g_assert_null(mien_actuators_new(bar.skin, samples, 5, glue, NULL, &error));
        assert_contains(error->message, bad[i][1]);
    }

    /* With no glue, one link bears all the weight. */
    g_autoptr(MienLinkSamples) samples =
        read_samples("m,n,a.x,a.y,a.z\n0,0,47.5,0,7.5\n1,0,49,0,7.5\n0,1,47.5,1,7.5\n", NULL);
    g_autoptr(MienActuators) middle = mien_actuators_new(bar.skin, samples, 25, glue, NULL, NULL);
    g_autoptr(MienSkinPose) pose = test_bar_pose(&(TestBar){bar.skin, middle, bar.silicone}, (double[]){1, 0}, NULL);
    float weight = TEST_BAR_LENGTH * TEST_BAR_WIDTH * TEST_BAR_THICKNESS * 1100 * 9.81e-9f;
    g_assert_cmpfloat(mien_distance(pose->forces[0], (MienVec3){0, weight, 0}), <, 0.01 * weight);
}

static MienVec3 *motion_of(const TestBar *bar, const double motors[2])
{
    g_autoptr(MienSkinPose) pose = test_bar_pose(bar, motors, NULL);
    const MienMesh *sheet = &bar->skin->shell->sheet;
    MienVec3 *motion = g_new(MienVec3, sheet->topology->vertex_count);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        motion[vertex] = mien_subtract(pose->heat.mesh.points[vertex], sheet->points[vertex]);
    return motion;
}

static void test_motors_are_found_within_their_limits(void)
{
    g_auto(TestBar) bar = test_bar_new(150);
    g_autofree MienVec3 *target = motion_of(&bar, (double[]){0.4, -0.3}), *beyond = motion_of(&bar, (double[]){1.5, 0});
    g_autoptr(MienHeatMap) strain = NULL;
    g_autoptr(MienSkinPose) pose = mien_skin_pose_solve(&bar, target, &strain, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(pose->motors[0], 0.4, 0.002);
    g_assert_cmpfloat_with_epsilon(pose->motors[1], -0.3, 0.002);
    g_assert_cmpfloat(pose->miss_mm, <, 0.02);
    /* The free 77 mm are stretched by 8, and bent. */
    int middle = mien_sheet_nearest_vertex(&bar.skin->shell->sheet, (MienVec3){47, 0, 7});
    g_assert_cmpfloat_with_epsilon(strain->readings[middle], 12, 5);
    g_autoptr(MienSkinPose) strained = mien_skin_pose_solve(&bar, beyond, NULL, NULL, NULL);
    g_assert_cmpfloat(strained->motors[0], ==, 1);
}

static void test_a_take_is_followed(void)
{
    g_auto(TestBar) bar = test_bar_new(150);
    g_autoptr(MienSilicone) weightless = mien_silicone_new(78, 0.47, 0, NULL);
    g_autoptr(MienMesh) sheet = test_bar_sheet();
    char *const names[] = {(char *)"stretch"};
    g_autoptr(MienRig) rig = mien_rig_new(sheet, 1, names);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        rig->offsets[vertex].x = 10 * sheet->points[vertex].x / TEST_BAR_LENGTH;
    g_autoptr(MienTake) take = mien_take_new(3, 0, NULL, 1, names);
    memcpy(take->weights, (float[]){0, 0.5f, 1}, 3 * sizeof(float));
    for (int simulates = 0; simulates < 2; simulates++) {
        g_autoptr(MienTake) motors =
            mien_motor_take_solve(&(TestBar){bar.skin, bar.actuators, weightless}, rig, take, simulates, NULL, NULL);
        for (int frame = 0; frame < 3; frame++)
            g_assert_cmpfloat_with_epsilon(20 * mien_take_weights(motors, frame)[0], 10 * take->weights[frame],
                                           0.01 + 2 * take->weights[frame]);
    }
}

static double miss_with(MienAttempt *attempt, const MienThicknessField *field, const double *values, double *slopes)
{
    g_autofree double *thickness = mien_thickness_field_evaluate(field, attempt->mount, values, slopes);
    g_autofree double *corners = mien_shell_corners(attempt->mount->shell, thickness);
    mien_body_reshape(attempt->mount->body, corners);
    g_assert_true(mien_attempt_move(attempt, NULL, NULL));
    return mien_attempt_miss(attempt);
}

static void test_the_gradient_by_thickness_agrees_with_differences(void)
{
    enum { SAMPLES = 12 };
    g_auto(TestBar) bar = test_bar_new(150);
    g_autofree MienVec3 *target = motion_of(&bar, (double[]){0.1, 0.2});
    g_autoptr(MienMount) mount = mien_mount_new(&bar, FALSE, NULL);
    g_autoptr(MienThicknessField) field = mien_thickness_field_new(mount, SAMPLES, NULL, 1, 10);
    g_autoptr(MienAttempt) attempt = mien_attempt_new(mount, target, NULL);
    attempt->statics->tolerance_mm = 1e-7;
    attempt->motors[0] = 0.3;
    int width = 3 * mount->vertex_count;
    g_autofree double *slopes = g_new(double, mount->vertex_count), *rows = g_new(double, (SAMPLES * width));
    double values[SAMPLES] = {0.2, -0.1, 0, 0.1}, gradient[SAMPLES];
    miss_with(attempt, field, values, slopes);
    mien_thickness_gradient(attempt, field, slopes, gradient);
    mien_thickness_rows(attempt, field, slopes, rows);
    g_autofree double *residuals = mien_attempt_residuals(attempt);
    for (int sample = 0; sample < SAMPLES; sample += 3) {
        double direct = 0;
        for (int i = 0; i < width; i++)
            direct += 2 * rows[sample * width + i] * residuals[i];
        g_assert_cmpfloat_with_epsilon(direct / gradient[sample], 1, 1e-8);
        values[sample] += 1e-3;
        double ahead = miss_with(attempt, field, values, NULL);
        values[sample] -= 2e-3;
        g_assert_cmpfloat_with_epsilon((ahead - miss_with(attempt, field, values, NULL)) / 2e-3 / gradient[sample], 1,
                                       1e-3);
        values[sample] += 1e-3;
    }
}

static void test_the_field_follows_its_density_and_keeps_its_limits(void)
{
    enum { SAMPLES = 30 };
    g_auto(TestBar) bar = test_bar_new(900);
    g_autoptr(MienMount) mount = mien_mount_new(&bar, FALSE, NULL);
    const MienVec3 *points = mount->shell->sheet.points;
    g_autofree float *density = g_new(float, mount->vertex_count);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        density[vertex] = points[vertex].x > TEST_BAR_LENGTH / 2.0f;
    g_autoptr(MienThicknessField) field = mien_thickness_field_new(mount, SAMPLES, density, 2, 7);
    double values[SAMPLES];
    int dense = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        dense += density[field->places[sample]] > 0;
        values[sample] = (points[field->places[sample]].x - 50) / 20;
    }
    g_assert_cmpint(dense, >=, 2 * SAMPLES / 3);
    g_autofree double *thickness = mien_thickness_field_evaluate(field, mount, values, NULL);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++) {
        /* Moving least squares gives a plane back exactly. */
        if (fabsf(points[vertex].x - 47) < 25)
            g_assert_cmpfloat_with_epsilon(thickness[vertex], CLAMP(5 * expf((points[vertex].x - 50) / 20), 2, 7),
                                           0.02);
        if (mount->owners[mount->vertex_count + vertex] != MIEN_NODE_IS_FREE)
            g_assert_cmpfloat(thickness[vertex], ==, TEST_BAR_THICKNESS);
    }
}

/* So coarse a mesh fixes the shape but not each thickness; tests/real has finer bars. */
static void test_the_shape_of_a_coarse_bar_is_recovered(void)
{
    TestRecovery recovery = test_bar_recover(240, 40, 1);
    g_assert_cmpfloat(recovery.first_shape_error_mm, >, 0.5);
    g_assert_cmpfloat(recovery.shape_error_mm, <, 0.1);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/motors/sampled-links-are-interpolated-quadratically",
                    test_sampled_links_are_interpolated_quadratically);
    g_test_add_func("/motors/links-must-hold-the-skin", test_links_must_hold_the_skin);
    g_test_add_func("/motors/motors-are-found-within-their-limits", test_motors_are_found_within_their_limits);
    g_test_add_func("/motors/a-take-is-followed", test_a_take_is_followed);
    g_test_add_func("/motors/the-gradient-by-thickness-agrees-with-differences",
                    test_the_gradient_by_thickness_agrees_with_differences);
    g_test_add_func("/motors/the-field-follows-its-density-and-keeps-its-limits",
                    test_the_field_follows_its_density_and_keeps_its_limits);
    g_test_add_func("/motors/the-shape-of-a-coarse-bar-is-recovered", test_the_shape_of_a_coarse_bar_is_recovered);
    return g_test_run();
}
