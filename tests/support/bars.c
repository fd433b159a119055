#include "tests/support/bars.h"

#include "core/physical/design/optimise.h"
#include "core/physical/skin/sheet.h"

/* The link's pad, and the glue, reach about this far from the ends. */
#define GRIP_MM 10

MienMesh *test_bar_sheet(void)
{
    enum { ALONG = 19, ACROSS = 3, COUNT = (ALONG + 1) * (ACROSS + 1) };
    MienVec3 *points = g_new(MienVec3, COUNT);
    MienVec2 *uvs = g_new(MienVec2, COUNT);
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(int[3]));
    for (int vertex = 0; vertex < COUNT; vertex++) {
        int along = vertex / (ACROSS + 1), across = vertex % (ACROSS + 1), next = vertex + ACROSS + 1;
        points[vertex] = (MienVec3){(float)TEST_BAR_LENGTH * along / ALONG, 0, (float)TEST_BAR_WIDTH * across / ACROSS};
        uvs[vertex] = (MienVec2){points[vertex].x / 100, points[vertex].z / 100};
        if (along < ALONG && across < ACROSS)
            g_array_append_vals(triangles, (int[]){vertex, vertex + 1, next + 1, vertex, next + 1, next}, 2);
    }
    g_autoptr(MienTopology) topology = mien_sheet_topology(COUNT, (const int *)triangles->data, (int)triangles->len);
    topology->uv_count = COUNT;
    topology->uvs = uvs;
    topology->corner_uvs = g_memdup2(triangles->data, topology->corner_count * sizeof(int));
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}

static MienLinkSamples *sample_link(void)
{
    /* The two motors, and then the link's motion in x and y and its turn about z. */
    static const double rows[][5] = {{0}, {1, 0, 20}, {-1, 0, -20}, {0, 1, 0, 30, 0.5}, {0, -1, 0, -30, -0.5}};
    MienLinkSamples *samples = mien_link_samples_new(
        G_N_ELEMENTS(rows), 2, (char *const[]){(char *)"pull", (char *)"lift"}, 1, (char *const[]){(char *)"end"});
    for (int i = 0; i < samples->sample_count; i++) {
        const double pose[MIEN_LINK_FREEDOMS] = {
            TEST_BAR_LENGTH + rows[i][2], rows[i][3], TEST_BAR_WIDTH / 2.0, 0, 0, rows[i][4]};
        memcpy(samples->settings + 2 * i, rows[i], 2 * sizeof(double));
        memcpy(mien_link_samples_pose(samples, i, 0), pose, sizeof pose);
    }
    return samples;
}

TestBar test_bar_new(int element_count)
{
    g_autoptr(MienMesh) sheet = test_bar_sheet();
    g_autoptr(MienMask) all = mien_mask_new(sheet, 1);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        all->weights[vertex] = 1;
    MienSkinVolume *skin =
        mien_skin_volume_new(sheet, &(MienSkinOptions){TEST_BAR_THICKNESS, element_count, 1, 1, all}, NULL, NULL);
    const MienMesh *outer = &skin->shell->sheet;
    g_autofree float *glue = g_new(float, outer->topology->vertex_count);
    for (int vertex = 0; vertex < outer->topology->vertex_count; vertex++)
        glue[vertex] = 0.8f * GRIP_MM - outer->points[vertex].x;
    g_autoptr(MienLinkSamples) samples = sample_link();
    return (TestBar){skin, mien_actuators_new(skin, samples, GRIP_MM, glue, NULL, NULL),
                     mien_silicone_new(78, 0.47, 1100, NULL)};
}

void test_bar_clear(TestBar *bar)
{
    mien_value_unref(bar->skin);
    mien_value_unref(bar->actuators);
    mien_value_unref(bar->silicone);
}

MienSkinPose *test_bar_pose(const TestBar *bar, const double motors[2], const MienVec3 *target)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienMount) mount = mien_mount_new(bar, FALSE, NULL);
    g_autofree MienVec3 *rest = g_new0(MienVec3, mount->vertex_count);
    g_autoptr(MienAttempt) attempt = mien_attempt_new(mount, target ? target : rest, NULL);
    memcpy(attempt->motors, motors, 2 * sizeof *motors);
    mien_attempt_move(attempt, NULL, &error);
    g_assert_no_error(error);
    return mien_skin_pose_of(attempt);
}

static MienSkinVolume *vary_thickness(const MienSkinVolume *skin, guint32 seed)
{
    const MienMesh *sheet = &skin->shell->sheet;
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autofree float *thickness = g_new(float, sheet->topology->vertex_count);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        thickness[vertex] = TEST_BAR_THICKNESS;
    for (int wave = 0; wave < 4; wave++) {
        float length = (float)g_rand_double_range(random, 30, 120),
              slant = (float)g_rand_double_range(random, -0.3, 0.3);
        float phase = (float)g_rand_double(random), height = (float)g_rand_double_range(random, 0.1, 0.2);
        for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
            MienVec3 at = sheet->points[vertex];
            float freedom = mien_smoothstep(1.2f * GRIP_MM, 3 * GRIP_MM, MIN(at.x, TEST_BAR_LENGTH - at.x));
            thickness[vertex] *=
                expf(freedom * height * sinf(2 * (float)G_PI * ((at.x + slant * at.z) / length + phase)));
        }
    }
    return mien_skin_volume_with_thickness(skin, thickness);
}

static double worst_miss(const MienSkinPose *pose)
{
    double worst = 0;
    for (int vertex = 0; vertex < pose->heat.mesh.topology->vertex_count; vertex++)
        worst = MAX(worst, pose->heat.readings[vertex]);
    return worst;
}

TestRecovery test_bar_recover(int element_count, int sample_count, guint32 seed)
{
    enum { POSES = 2 };
    static const double motors[POSES][2] = {{0.6, 0}, {-0.12, 0.6}};
    g_auto(TestBar) bar = test_bar_new(element_count);
    g_autoptr(MienSkinVolume) truth = vary_thickness(bar.skin, seed);
    const MienMesh *sheet = &truth->shell->sheet;
    int count = sheet->topology->vertex_count;
    TestRecovery recovery = {0};
    const MienSkinPose *poses[POSES];
    for (int i = 0; i < POSES; i++) {
        g_autoptr(MienSkinPose) seen = test_bar_pose(&(TestBar){truth, bar.actuators, bar.silicone}, motors[i], NULL);
        g_autofree MienVec3 *target = g_new(MienVec3, count);
        for (int vertex = 0; vertex < count; vertex++)
            target[vertex] = mien_subtract(seen->heat.mesh.points[vertex], sheet->points[vertex]);
        poses[i] = test_bar_pose(&bar, motors[i], target);
        recovery.first_shape_error_mm = MAX(recovery.first_shape_error_mm, worst_miss(poses[i]));
    }
    MienThicknessOptions options = {sample_count,     .least_mm = 1,    .most_mm = 10,
                                    .smoothness = 20, .iterations = 12, .keeps_motors = TRUE};
    g_autoptr(GError) error = NULL;
    g_autoptr(MienSkinVolume) found = mien_thickness_optimise(&bar, poses, POSES, &options, NULL, &error);
    g_assert_no_error(error);
    for (int vertex = 0; vertex < count; vertex++) {
        double off = fabsf(found->shell->thickness[vertex] / truth->shell->thickness[vertex] - 1);
        recovery.mean_thickness_error += off / count;
        recovery.worst_thickness_error = MAX(recovery.worst_thickness_error, off);
    }
    for (int i = 0; i < POSES; i++) {
        g_autoptr(MienSkinPose) pose =
            test_bar_pose(&(TestBar){found, bar.actuators, bar.silicone}, motors[i], poses[i]->target);
        recovery.shape_error_mm = MAX(recovery.shape_error_mm, worst_miss(pose));
        mien_value_unref(poses[i]);
    }
    return recovery;
}
