#include "core/data/rig.h"
#include "core/data/take.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

static char *names[] = {(char *)"open", (char *)"smile"};

static void test_correctives_follow_their_drivers(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(1);
    g_autoptr(MienRig) rig = mien_rig_new(sheet, 2, names);
    mien_rig_add_corrective(rig, "quarter", (MienCorrective){1, {0}, 0.25f});
    mien_rig_add_corrective(rig, "half", (MienCorrective){1, {0}, 0.5f});
    int both = mien_rig_add_corrective(rig, "both", (MienCorrective){2, {0, 1}});
    static const float expected[][5] = {
        {0, 1, 0, 0, 0},       {0.125f, 0, 0.5f, 0, 0},        {0.375f, 0, 0.5f, 0.5f, 0},
        {0.5f, 1, 0, 1, 0.5f}, {0.75f, 0.5f, 0, 0.5f, 0.375f}, {1, 1, 0, 0, 1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(expected); i++) {
        float weights[5];
        mien_rig_target_weights(rig, expected[i], weights);
        for (int target = 0; target < 5; target++)
            g_assert_cmpfloat_with_epsilon(weights[target], expected[i][target], 1e-6);
    }
    mien_rig_shape(rig, both)[0].z = 8;
    g_autoptr(MienRig) copy = mien_rig_copy(rig);
    MienVec3 points[4];
    mien_rig_evaluate(copy, (float[]){0.5f, 0.5f}, points);
    g_assert_cmpfloat(points[0].z - sheet->points[0].z, ==, 2);
}

static void test_joints_turn_about_their_pivots(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(1);
    g_autoptr(MienRig) rig = mien_rig_new(sheet, 0, NULL);
    g_autoptr(MienJoints) joints = mien_joints_new(2, names, 4);
    joints->pivots[1] = mien_subtract(sheet->points[0], (MienVec3){2, 0, 0});
    joints->influences[0] = (MienInfluences){{1}, {0.5f}};
    mien_rig_set_joints(rig, joints);
    g_autoptr(MienTake) take = mien_take_new(1, 0, NULL, 0, NULL);
    mien_take_set_joints(take, 1, names + 1);
    take->joint_poses[0] = (MienJointPose){{0, 0, sqrtf(0.5f), sqrtf(0.5f)}, {0, 0, 6}};

    g_autofree MienJointPose *poses = mien_take_pose_joints(take, 0, joints);
    MienVec3 points[4];
    mien_rig_pose(rig, NULL, poses, points);
    g_assert_cmpfloat(mien_distance(points[0], mien_add(sheet->points[0], (MienVec3){-1, 1, 3})), <, 1e-5);
    g_assert_cmpfloat(mien_distance(points[1], sheet->points[1]), ==, 0);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/rig-logic/correctives-follow-their-drivers", test_correctives_follow_their_drivers);
    g_test_add_func("/rig-logic/joints-turn-about-their-pivots", test_joints_turn_about_their_pivots);
    return g_test_run();
}
