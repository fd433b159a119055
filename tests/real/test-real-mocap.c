/* Takes that other programs wrote, and the solve on the outside shoot's true rig. */
#include "core/mocap/eyes.h"
#include "core/mocap/match.h"
#include "core/mocap/retarget.h"
#include "core/mocap/solve.h"
#include "tests/io/checks.h"
#include "tests/support/program.h"

static gpointer read_data(const char *relative)
{
    g_autofree char *path = test_data_path(relative);
    return path ? read_path(path, NULL) : NULL;
}

/* In millimetres. It is read once. */
static const MienRig *true_rig(void)
{
    static MienRig *rig;
    rig = rig ? rig : read_data("shoot/truth/rig");
    return rig;
}

static MienVec3 locator(const MienLocators *locators, const char *name)
{
    g_assert_cmpint(mien_locators_find(locators, name), >=, 0);
    return locators->points[mien_locators_find(locators, name)];
}

static void assert_encodings_agree(const char *folder, int frame_count, int marker_count)
{
    g_autofree char *path = test_data_path(folder);
    g_auto(GStrv) names = path ? mien_folder_list(path, NULL) : NULL;
    g_autoptr(MienTake) first = NULL;
    int count = 0;
    for (char **name = names; name && *name; name++) {
        g_autofree char *file = g_build_filename(folder, *name, NULL);
        g_autoptr(MienTake) take = mien_path_has_suffix(file, ".c3d") ? read_data(file) : NULL;
        if (!take)
            continue;
        first = first ? first : mien_value_ref(take);
        count++;
        g_assert_cmpint(take->frame_count, ==, frame_count);
        g_assert_cmpint(take->marker_count, ==, marker_count);
        g_assert_cmpstr(take->marker_names[0], ==, "RFT1");
        g_assert_cmpstrv(take->marker_names, first->marker_names);
        g_assert_cmpfloat(take->times[1], ==, 0.02);
        g_assert_cmpfloat(take->millimetres, ==, 1);
        /* Integers are steps of up to 0.29 mm. */
        for (int i = 0; i < frame_count * marker_count; i++) {
            g_assert_cmpint(isnan(take->markers[i].x), ==, isnan(first->markers[i].x));
            g_assert_false(mien_distance(take->markers[i], first->markers[i]) > 0.5f);
        }
    }
    g_assert_cmpint(count, ==, path ? 6 : 0);
}

static void test_c3d_encodings_agree(void)
{
    assert_encodings_agree("formats/c3d/sample01", 450, 26);
    assert_encodings_agree("formats/c3d/sample02", 89, 36);
}

/* Whatever the angles, a bone keeps its length; and with the right ones, the actor stands. */
static void test_bvh(void)
{
    g_autoptr(MienTake) take = read_data("formats/bvh/01_01.bvh");
    if (!take)
        return;
    g_assert_cmpint(take->frame_count, ==, 2752);
    const MienVec3 *markers = mien_take_markers(take, 100);
    int knee = mien_names_find(take->marker_names, take->marker_count, "LeftLeg");
    int head = mien_names_find(take->marker_names, take->marker_count, "Head");
    g_assert_cmpfloat_with_epsilon(mien_distance(markers[knee], markers[knee - 1]), hypot(2.44811, 6.72613), 1e-3);
    g_assert_cmpfloat(markers[head].y - markers[knee + 1].y, >, 20);
}

static void assert_score(const MienTake *solved)
{
    mien_value_unref(write_and_read(solved, "weights.csv"));
    g_autofree char *shoot = test_data_path("shoot");
    g_autoptr(TestOutcome) score = test_succeeded(
        test_run("/usr/bin/python3 '%s' take '%s' '%s/truth/rig' weights.csv", g_getenv("MIEN_SCORE"), shoot, shoot));
    g_test_message("%s", score->out);
    g_assert_cmpfloat(test_number(score, "surface.mean"), <=, 0.11);
    g_assert_cmpfloat(test_number(score, "jitter_over_truth"), <=, 1.6);
}

/* The score holds though a fifth of the take has the lips' labels swapped, and one sample in 200 is a spike. */
static void test_damaged_take(void)
{
    g_autoptr(MienTake) take = read_data("shoot/take.trc");
    if (!take)
        return;
    int upper = mien_names_find(take->marker_names, take->marker_count, "lip_upper");
    int lower = mien_names_find(take->marker_names, take->marker_count, "lip_lower");
    for (int frame = 500; frame < 800; frame++) {
        MienVec3 *markers = mien_take_markers(take, frame), kept = markers[upper];
        markers[upper] = markers[lower];
        markers[lower] = kept;
    }
    for (int i = 0; i < take->frame_count * take->marker_count; i += 199)
        ((float *)&take->markers[i])[i % 3] += (float)(i % 2 ? 10 + i % 50 : -10 - i % 50);
    g_autoptr(MienTake) solved = mien_mocap_solve(true_rig(), take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    assert_score(solved);
}

static void test_nameless_markers(void)
{
    g_autoptr(MienTake) take = read_data("shoot/take.trc");
    if (!take)
        return;
    g_auto(GStrv) names = g_strdupv(take->marker_names);
    for (int marker = 0; marker < take->marker_count; marker++)
        take->marker_names[marker][0] = '0';
    g_autoptr(MienMatches) matches = mien_markers_match(true_rig(), take, NULL, NULL, NULL);
    float sum = 0;
    for (int marker = 0; marker < take->marker_count; marker++)
        sum += mien_distance(locator(matches->places, take->marker_names[marker]),
                             locator(matches->face.locators, names[marker]));
    g_test_message("mean miss %g mm", sum / (float)take->marker_count);
    g_assert_cmpfloat(sum / (float)take->marker_count, <, 1.3);
}

static float highest(const MienTake *take, const char *shape, int first, int end)
{
    int channel = mien_names_find(take->channel_names, take->channel_count, shape);
    float most = 0;
    for (int frame = first; frame < end; frame++)
        most = fmaxf(most, mien_take_weights(take, frame)[channel]);
    return most;
}

/* Which marker is where, and when the singer rests, are model-labelled from pictures of the markers. */
static void test_singer(void)
{
    static const struct {
        int marker;
        const char *locator;
    } labels[] = {
        {25, "lip_upper"}, {32, "lip_lower"}, {19, "nose_tip"}, {11, "lid_upper_inner_L"}, {13, "lid_upper_inner_R"}};
    g_autoptr(MienTake) take = read_data("takes/Facial-Sing.c3d");
    if (!take)
        return;
    g_autoptr(MienMatches) matches = mien_markers_match(true_rig(), take, NULL, NULL, NULL);
    g_assert_cmpint(matches->places->count, ==, 37);
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
        float miss = mien_distance(locator(matches->places, take->marker_names[labels[i].marker]),
                                   locator(matches->face.locators, labels[i].locator));
        g_test_message("%s: %g mm", labels[i].locator, miss);
        g_assert_cmpfloat(miss, <, 15);
    }
    g_autoptr(MienTake) solved =
        mien_mocap_solve_matched(true_rig(), take, matches, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    g_assert_cmpfloat(highest(solved, "jawOpen", 1700, 2000), >, 0.6);
    g_assert_cmpfloat(highest(solved, "jawOpen", 2250, 3000), <, 0.1);
    g_assert_cmpfloat(highest(solved, "eyeBlink_L", 2890, 2920), >, 0.6);
}

static void test_a_walk_is_no_face(void)
{
    g_autoptr(MienTake) take = read_data("formats/c3d/sample01/Eb015pi.c3d");
    if (!take)
        return;
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_mocap_solve(true_rig(), take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, &error));
    assert_contains(error->message, "Only 0 of the take's 26 markers");
}

/* The app gives gaze twice, as angles and as weights, so each reading checks the other. */
static void test_live_link_gaze(void)
{
    g_autoptr(MienTake) take = read_data("takes/live-link-face.csv");
    if (!take)
        return;
    const MienTransform upright = MIEN_TRANSFORM_IDENTITY;
    g_autoptr(MienTake) by_angles = mien_take_retarget(take, true_rig(), &upright, 1, NULL, NULL);
    g_autoptr(MienTake) by_weights = mien_take_copy(by_angles);
    g_assert_true(mien_take_add_gaze(by_angles, take, true_rig(), &upright));
    mien_take_set_joints(take, 0, NULL);
    g_assert_true(mien_take_add_gaze(by_weights, take, true_rig(), &upright));
    const MienVec3 ahead = {0, 0, 1};
    float apart = 0, aside = 0;
    for (int i = 0; i < 2 * take->frame_count; i++) {
        MienVec3 look = mien_rotate(by_angles->joint_poses[i].rotation, ahead);
        apart += mien_distance(look, mien_rotate(by_weights->joint_poses[i].rotation, ahead));
        aside += mien_distance(look, ahead);
    }
    g_test_message("mean turn %g, mean difference %g", aside / 2 / (float)take->frame_count,
                   apart / 2 / (float)take->frame_count);
    g_assert_cmpfloat(apart, <, aside / 30);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/real-mocap/c3d-encodings-agree", test_c3d_encodings_agree);
    g_test_add_func("/real-mocap/bvh", test_bvh);
    g_test_add_func("/real-mocap/damaged-take", test_damaged_take);
    g_test_add_func("/real-mocap/nameless-markers", test_nameless_markers);
    g_test_add_func("/real-mocap/singer", test_singer);
    g_test_add_func("/real-mocap/a-walk-is-no-face", test_a_walk_is_no_face);
    g_test_add_func("/real-mocap/live-link-gaze", test_live_link_gaze);
    return g_test_run();
}
