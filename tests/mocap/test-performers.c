/* Matching, joints and gaze, on the sample's heads. */
#include "core/geometry/skinning.h"
#include "core/mocap/eyes.h"
#include "core/mocap/match.h"
#include "core/mocap/retarget.h"
#include "core/mocap/solve.h"
#include "core/sample/sample.h"
#include "tests/support/support.h"

/* The sample's rigs are in centimetres. */
#define MM 0.1f

static MienRig *template, *actor;
static MienTake *performed, *truth;

static MienVec3 locator(const MienLocators *locators, const char *name)
{
    g_assert_cmpint(mien_locators_find(locators, name), >=, 0);
    return locators->points[mien_locators_find(locators, name)];
}

static int nearest_vertex(const MienMesh *mesh, MienVec3 point)
{
    int nearest = 0;
    for (int vertex = 1; vertex < mesh->topology->vertex_count; vertex++)
        if (mien_distance(mesh->points[vertex], point) < mien_distance(mesh->points[nearest], point))
            nearest = vertex;
    return nearest;
}

static float share_of(const MienJoints *joints, int vertex, const char *name)
{
    float share = 0;
    for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
        if (g_str_equal(joints->names[joints->influences[vertex].joints[i]], name))
            share += joints->influences[vertex].shares[i];
    return share;
}

/* With numbers for names, in inches that it does not state, with Z up. */
static MienTake *nameless_take(void)
{
    MienTake *take = mien_take_copy(performed);
    take->millimetres = 0;
    for (int marker = 0; marker < take->marker_count; marker++) {
        g_free(take->marker_names[marker]);
        take->marker_names[marker] = g_strdup_printf("M%d", marker);
    }
    for (MienVec3 *point = take->markers; point < mien_take_markers(take, take->frame_count); point++)
        *point = mien_scale((MienVec3){-point->x, point->z, point->y}, 1 / 25.4f);
    return take;
}

/* The actor's markers on the template, which is another face with the same vertices. */
static void test_matches_by_position(void)
{
    g_autoptr(MienTake) take = nameless_take();
    g_autoptr(MienMatches) matches = mien_markers_match(template, take, NULL, NULL, NULL);
    g_assert_cmpint(matches->places->count, ==, take->marker_count);
    float sum = 0;
    for (int marker = 0; marker < take->marker_count; marker++) {
        int vertex = nearest_vertex(&actor->neutral, locator(actor->neutral.locators, performed->marker_names[marker]));
        sum += mien_distance(locator(matches->places, take->marker_names[marker]), template->neutral.points[vertex]);
    }
    g_test_message("mean miss %g mm", sum / (float)take->marker_count / MM);
    g_assert_cmpfloat(sum / (float)take->marker_count, <, 2.5f * MM);

    g_autoptr(MienTake) solved =
        mien_mocap_solve_matched(template, take, matches, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    int jaw = mien_names_find(solved->channel_names, solved->channel_count, "jawOpen");
    for (int frame = 0; frame < take->frame_count; frame++)
        g_assert_cmpfloat_with_epsilon(mien_take_weights(solved, frame)[jaw], mien_take_weights(truth, frame)[jaw],
                                       0.2);
}

static void test_corrections(void)
{
    g_autoptr(MienLocators) placed = mien_locators_new();
    mien_locators_set(placed, "chin", locator(actor->neutral.locators, "nose_tip"));
    mien_locators_set(placed, "lip_upper", (MienVec3){NAN, NAN, NAN});
    g_autoptr(MienMatches) matches = mien_markers_match(actor, performed, placed, NULL, NULL);
    g_assert_cmpint(matches->places->count, ==, performed->marker_count - 1);
    g_assert_cmpint(mien_locators_find(matches->places, "lip_upper"), ==, -1);
    g_assert_cmpfloat(mien_distance(locator(matches->places, "chin"), placed->points[0]), ==, 0);
    g_assert_cmpint(matches->seen->count, ==, performed->marker_count);
}

static void test_refuses_what_is_no_face(void)
{
    g_autoptr(MienTake) take = nameless_take();
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int i = 0; i < 3 * take->marker_count; i++)
        ((float *)take->markers)[i] = (float)g_rand_double_range(random, -80, 80);
    take->frame_count = 1;
    take->millimetres = 1;
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    mien_value_unref(mien_markers_match(template, take, NULL, progress, NULL));
    const MienNote *note = mien_progress_notes(progress)->pdata[0];
    g_assert_nonnull(note->warning);
    assert_contains(note->warning, "in Match Markers");
}

static void test_skinning_follows_the_surface(void)
{
    const MienMesh *mesh = &actor->neutral;
    g_autoptr(MienJoints) joints = mien_skin_to_markers(mesh, mesh->locators, 30 * MM);
    int upper = nearest_vertex(mesh, locator(mesh->locators, "lip_upper"));
    g_assert_cmpfloat(share_of(joints, upper, "lip_upper"), >, 0.9);
    const MienVec3 *jaw = mien_rig_shape(actor, mien_names_find(actor->shape_names, actor->shape_count, "jawOpen"));
    int beside = 0;
    for (int vertex = 0; vertex < joints->vertex_count; vertex++) {
        const float *shares = joints->influences[vertex].shares;
        g_assert_cmpfloat(shares[0] + shares[1] + shares[2] + shares[3], <, 1.0001);
        if (mien_length(jaw[vertex]) > 10 * MM && mien_distance(mesh->points[vertex], mesh->points[upper]) < 15 * MM) {
            g_assert_cmpfloat(share_of(joints, vertex, "lip_upper"), ==, 0);
            beside++;
        }
    }
    g_assert_cmpint(beside, >, 0);
}

/* The lower lip does what no shape can for a while. Its joint follows, and the rest of the time is still. */
static void test_joints_carry_the_miss(void)
{
    g_autoptr(MienTake) take = mien_take_copy(performed);
    int lip = mien_names_find(take->marker_names, take->marker_count, "lip_lower");
    for (int frame = 40; frame < 60; frame++)
        mien_take_markers(take, frame)[lip].x += 3;
    g_autoptr(MienTake) solved = mien_mocap_solve(actor, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    int joint = mien_names_find(solved->joint_names, solved->joint_count, "marker_lip_lower");
    g_assert_cmpint(joint, >=, 0);
    g_assert_cmpint(mien_names_find(solved->joint_names, solved->joint_count, "marker_chin"), ==, -1);
    g_assert_cmpfloat(mien_length(mien_take_joint_poses(solved, 20)[joint].offset), <, 0.1f * MM);

    g_autoptr(MienRig) rig = mien_take_fit_rig(solved, actor);
    g_autofree MienVec3 *with = mien_mesh_copy_points(&rig->neutral), *without = mien_mesh_copy_points(&rig->neutral);
    mien_rig_pose(rig, mien_take_weights(solved, 50), mien_take_joint_poses(solved, 50), with);
    mien_rig_pose(rig, mien_take_weights(solved, 50), NULL, without);
    int lower = nearest_vertex(&rig->neutral, locator(rig->neutral.locators, "lip_lower"));
    int upper = nearest_vertex(&rig->neutral, locator(rig->neutral.locators, "lip_upper"));
    g_assert_cmpfloat_with_epsilon(mien_distance(with[lower], without[lower]), 3 * MM, 0.7f * MM);
    g_assert_cmpfloat(mien_distance(with[upper], without[upper]), <, 0.3f * MM);
}

/* A lid's marker goes sideways, down and into the head for a while. */
static void test_lids_stay_on_the_eyeballs(void)
{
    g_autoptr(MienTake) take = mien_take_copy(performed);
    int lid = mien_names_find(take->marker_names, take->marker_count, "lid_upper_L");
    for (int frame = 40; frame < 60; frame++)
        mien_take_markers(take, frame)[lid] = mien_add(mien_take_markers(take, frame)[lid], (MienVec3){3, -3, -4});
    const MienRig *rig = actor;
    g_autoptr(MienRig) still = mien_rig_new(&actor->neutral, 0, NULL);
    g_autoptr(MienJoints) eyes = mien_eye_joints_new(still, &MIEN_TRANSFORM_IDENTITY);
    g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    g_autofree MienVec3 *points = mien_mesh_copy_points(&rig->neutral);
    mien_rig_evaluate(rig, mien_take_weights(solved, 50), points);
    int joint = mien_names_find(solved->joint_names, solved->joint_count, "marker_lid_upper_L");
    g_assert_cmpint(joint, >=, 0);
    MienVec3 arm = mien_subtract(points[nearest_vertex(&rig->neutral, solved->joints->pivots[joint])], eyes->pivots[0]);
    MienVec3 offset = mien_take_joint_poses(solved, 50)[joint].offset;
    g_assert_cmpfloat(mien_length(offset), >, 0.3f * MM);
    g_assert_cmpfloat(fabsf(offset.x), <, mien_length(offset) / 2);
    g_assert_cmpfloat_with_epsilon(mien_length(mien_add(arm, offset)), mien_length(arm), 0.3f * MM);
}

/* The rig has Z up, and eyeballs that no shape moves. */
static void test_gaze(void)
{
    const MienTransform upright = {.rotation = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}, .scale = 0.1};
    const MienTransform lay_down = {.rotation = {{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}, .scale = 1};
    g_autoptr(MienRig) rig = mien_rig_new(&template->neutral, 1, (char *[]){(char *)"jawOpen"});
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
        rig->neutral.points[vertex] = mien_transform_point(&lay_down, rig->neutral.points[vertex]);
    static const char *const channels[] = {"JawOpen", "EyeLookOutLeft", "EyeLookDownRight"};
    g_autoptr(MienTake) take = mien_take_new(1, 0, NULL, 3, (char *const *)channels);
    take->weights[1] = take->weights[2] = 0.5f;
    g_autoptr(MienTake) solved = mien_take_retarget(take, rig, &upright, 1, NULL, NULL);
    g_assert_true(mien_take_add_gaze(solved, take, rig, &upright));
    g_assert_cmpstrv(solved->joint_names, ((const char *[]){MIEN_LEFT_EYE, MIEN_RIGHT_EYE, NULL}));
    MienVec3 corner = mien_transform_point(&lay_down, locator(template->neutral.locators, "eye_outer_L"));
    g_assert_cmpfloat(mien_distance(solved->joints->pivots[0], corner), <, 20 * MM);
    MienVec3 pupil = mien_add(solved->joints->pivots[0], (MienVec3){0, -11 * MM, 0});
    g_assert_cmpfloat(share_of(solved->joints, nearest_vertex(&rig->neutral, pupil), MIEN_LEFT_EYE), ==, 1);
    MienVec3 lid = mien_transform_point(&lay_down, locator(template->neutral.locators, "lid_upper_L"));
    g_assert_cmpfloat(share_of(solved->joints, nearest_vertex(&rig->neutral, lid), MIEN_LEFT_EYE), ==, 0);
    const MienVec3 ahead = {0, -1, 0};
    g_assert_cmpfloat_with_epsilon(mien_rotate(solved->joint_poses[0].rotation, ahead).x, 0.3, 0.01);
    g_assert_cmpfloat_with_epsilon(mien_rotate(solved->joint_poses[1].rotation, ahead).z, -0.3, 0.01);

    /* Angles come before weights. */
    mien_take_set_joints(take, 2, solved->joint_names);
    take->joint_poses[0].rotation = (MienQuaternion){0, -sinf(0.1f), 0, cosf(0.1f)};
    g_assert_true(mien_take_add_gaze(solved, take, rig, &upright));
    g_assert_cmpint(solved->joint_count, ==, 2);
    g_assert_cmpfloat_with_epsilon(mien_rotate(solved->joint_poses[0].rotation, ahead).x, -sin(0.2), 1e-5);

    /* Eyeballs that a shape turns must not turn twice. */
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
        rig->offsets[vertex].x = solved->joints->influences[vertex].shares[0];
    g_assert_null(mien_eye_joints_new(rig, &upright));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_autoptr(MienSample) sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    template = mien_sample_template(sample);
    actor = mien_sample_true_rig(sample);
    performed = mien_sample_take(sample);
    truth = mien_sample_true_weights(sample);
    g_test_add_func("/performers/matches-by-position", test_matches_by_position);
    g_test_add_func("/performers/corrections", test_corrections);
    g_test_add_func("/performers/refuses-what-is-no-face", test_refuses_what_is_no_face);
    g_test_add_func("/performers/skinning-follows-the-surface", test_skinning_follows_the_surface);
    g_test_add_func("/performers/joints-carry-the-miss", test_joints_carry_the_miss);
    g_test_add_func("/performers/lids-stay-on-the-eyeballs", test_lids_stay_on_the_eyeballs);
    g_test_add_func("/performers/gaze", test_gaze);
    return g_test_run();
}
