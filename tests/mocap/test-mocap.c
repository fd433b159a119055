#include "core/base/bounded.h"
#include "core/base/parallel.h"
#include "core/mocap/frame.h"
#include "core/mocap/retarget.h"
#include "core/mocap/solve.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

#define FRAMES 150
#define CELLS 10
#define BLINK_FRAME 70
enum { JAW, BLINK_LEFT, BLINK_RIGHT, BROW_LEFT, BROW_RIGHT, UNSEEN, SHAPES };

/* Bumps on a sheet, with a locator on every other vertex; the last shape falls between them. */
static MienRig *new_rig(void)
{
    static const char *const names[] = {"jawOpen",       "eyeBlink_L",    "eyeBlink_R",
                                        "browInnerUp_L", "browInnerUp_R", "cheekPuff"};
    static const MienVec3 centres[] = {{120, 30}, {190, 140}, {50, 140}, {170, 220}, {70, 220}};
    g_autoptr(MienMesh) sheet = test_sheet_new(CELLS);
    int count = sheet->topology->vertex_count;
    for (int vertex = 0; vertex < count; vertex += 2) {
        g_autofree char *name = g_strdup_printf("dot%d", vertex);
        mien_locators_set(sheet->locators, name, sheet->points[vertex]);
    }
    MienRig *rig = mien_rig_new(sheet, SHAPES, (char *const *)names);
    for (int shape = 0; shape < UNSEEN; shape++)
        for (int vertex = 0; vertex < count; vertex++)
            mien_rig_shape(rig, shape)[vertex] =
                mien_scale((MienVec3){0, -9, 4}, mien_smoothstep(shape == JAW ? 120 : 55, 0,
                                                                 mien_distance(sheet->points[vertex], centres[shape])));
    mien_rig_shape(rig, UNSEEN)[61].z = 10;
    mien_rig_shape(rig, UNSEEN)[60].z = 0.01f;
    return rig;
}

static void true_weights(int frame, float weights[SHAPES])
{
    memset(weights, 0, SHAPES * sizeof *weights);
    weights[JAW] = fmaxf(sinf(frame / 12.0f), 0);
    weights[BLINK_LEFT] = frame == BLINK_FRAME;
    weights[BROW_RIGHT] = 0.5f * mien_smoothstep(90, 120, frame);
}

/* In metres, lying on its side, with a turning head, noise, gaps, spikes and a frame with no markers at all. */
static MienTake *new_take(const MienRig *rig)
{
    const MienLocators *locators = rig->neutral.locators;
    MienTake *take = mien_take_new(FRAMES, locators->count, locators->names, 0, NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int frame = 0; frame < FRAMES; frame++) {
        float weights[SHAPES], angle = 1 + 0.002f * frame;
        MienVec3 points[(CELLS + 1) * (CELLS + 1)];
        true_weights(frame, weights);
        mien_rig_evaluate(rig, weights, points);
        MienTransform head = mien_transform_from_quaternion((MienQuaternion){sinf(angle), 0, 0, cosf(angle)},
                                                            (MienVec3){1, 2, 0.001f * frame});
        head.scale = 0.001;
        take->times[frame] = frame / 30.0;
        for (int marker = 0; marker < locators->count; marker++) {
            MienVec3 point = points[2 * marker];
            for (int axis = 0; axis < 3; axis++)
                ((float *)&point)[axis] += (float)g_rand_double_range(random, -0.2, 0.2);
            double luck = g_rand_double(random);
            point.y += luck < 0.01 ? 60 : luck < 0.06 || frame == 100 ? NAN : 0;
            mien_take_markers(take, frame)[marker] = mien_transform_point(&head, point);
        }
    }
    return take;
}

/* Runs the solve, and checks every weight against the truth. */
static MienTake *assert_solves(const MienRig *rig, const MienTake *take, const MienMocapOptions *options,
                               MienProgress *progress)
{
    g_autoptr(GError) error = NULL;
    MienTake *solved = mien_mocap_solve(rig, take, options, progress, &error);
    g_assert_no_error(error);
    for (int frame = 0; frame < FRAMES; frame++) {
        float weights[SHAPES];
        true_weights(frame, weights);
        for (int shape = 0; shape < SHAPES; shape++)
            g_assert_cmpfloat_with_epsilon(mien_take_weights(solved, frame)[shape], weights[shape], 0.08);
    }
    return solved;
}

/* NaN if it was not reported. */
static double figure(MienProgress *progress, const char *name)
{
    const GPtrArray *notes = mien_progress_notes(progress);
    for (guint i = 0; i < notes->len; i++)
        if (g_strcmp0(((MienNote *)notes->pdata[i])->figure, name) == 0)
            return ((MienNote *)notes->pdata[i])->value;
    return NAN;
}

static void test_markers(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    mien_parallel_set_jobs(1);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienTake) solved = assert_solves(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, progress);
    g_assert_true(isnan(figure(progress, "neutral_frame")));
    g_assert_cmpfloat_with_epsilon(fabsf(solved->head[FRAMES - 1].rotation.x), sin(0.002 * (FRAMES - 1)), 0.002);
    g_assert_cmpfloat(mien_length(solved->head[0].offset), <, 1e-3);
    mien_parallel_set_jobs(3);
    g_autoptr(MienTake) again = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    g_assert_cmpmem(again->weights, FRAMES * SHAPES * sizeof(float), solved->weights, FRAMES * SHAPES * sizeof(float));
}

static void exchange(MienTake *take, int first, int second, int from, int to)
{
    for (int frame = from; frame < to; frame++) {
        MienVec3 *markers = mien_take_markers(take, frame), kept = markers[first];
        markers[first] = markers[second];
        markers[second] = kept;
    }
}

/* The blink shows in few markers, and all of them are under wrong labels, three in a ring. */
static void test_swapped_markers(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    int at_lid[4] = {0}, count = 0;
    for (int marker = 0; marker < take->marker_count && count < 4; marker++)
        if (mien_length(mien_rig_shape(rig, BLINK_LEFT)[2 * marker]) > 2)
            at_lid[count++] = marker;
    for (int i = 0; i < count; i++)
        exchange(take, at_lid[i], at_lid[i] - 12, 60, 90);
    exchange(take, at_lid[0], 3, 65, 80);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    mien_value_unref(assert_solves(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, progress));
    g_assert_cmpfloat(figure(progress, "swapped_markers_percent"), >,
                      100.0 * 30 * count / (FRAMES * take->marker_count));
    g_assert_cmpfloat(figure(progress, "ignored_markers_percent"), <, 1.5);
}

/* Every locator is millimetres from its marker, and the take starts with the jaw open. */
static void test_another_face(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    memcpy(mien_take_markers(take, 0), mien_take_markers(take, 19), take->marker_count * sizeof(MienVec3));
    for (int i = 0; i < rig->neutral.locators->count; i++)
        rig->neutral.locators->points[i].z += 4 * sinf(1.7f * (float)i);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    MienMocapOptions options = MIEN_MOCAP_OPTIONS_DEFAULT;
    g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &options, progress, NULL);
    float weights[SHAPES];
    true_weights((int)figure(progress, "neutral_frame"), weights);
    g_assert_cmpfloat(figure(progress, "neutral_frame"), >, 0);
    g_assert_cmpfloat(weights[JAW] + weights[BLINK_LEFT] + weights[BROW_RIGHT], <, 0.1);
    g_assert_cmpfloat_with_epsilon(mien_take_weights(solved, 0)[JAW], 1, 0.1);

    options.has_neutral_frame = TRUE;
    options.neutral_frame = 19;
    g_autoptr(MienTake) from_open = mien_mocap_solve(rig, take, &options, NULL, NULL);
    g_assert_cmpfloat(mien_take_weights(from_open, 0)[JAW], <, 0.1);
    static const struct {
        int frame;
        const char *part;
    } refused[] = {{100, "Frame 100 shows too few"}, {FRAMES, "last frame is 149"}};
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        options.neutral_frame = refused[i].frame;
        g_assert_null(mien_mocap_solve(rig, take, &options, NULL, &error));
        assert_contains(error->message, refused[i].part);
    }
}

static void test_correctives(void)
{
    g_autoptr(MienRig) rig = new_rig();
    int between = mien_rig_add_corrective(rig, "jawOpen_50", (MienCorrective){1, {JAW}, 0.5f});
    int both = mien_rig_add_corrective(rig, "jaw_brow", (MienCorrective){2, {JAW, BROW_RIGHT}});
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++) {
        mien_rig_shape(rig, between)[vertex] = mien_scale(mien_rig_shape(rig, JAW)[vertex], 0.25f);
        mien_rig_shape(rig, both)[vertex] = mien_scale(mien_rig_shape(rig, BROW_RIGHT)[vertex], 0.6f);
    }
    g_autoptr(MienTake) take = new_take(rig);
    mien_value_unref(assert_solves(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL));
}

/* A shape that goes the other way is followed below 0, and no further than its range. */
static void test_ranges(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
        mien_rig_shape(rig, JAW)[vertex] = mien_scale(mien_rig_shape(rig, JAW)[vertex], -1);
    rig->ranges[JAW] = (MienRange){-0.875f, 1};
    g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(mien_take_weights(solved, 6)[JAW], -sin(0.5), 0.05);
    g_assert_cmpfloat(mien_take_weights(solved, 19)[JAW], ==, -0.875f);
}

/* In this rig the brow's shape drags the jaw, as the performer's does not. Solved whole, the two fight. */
static void test_regions(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    MienMocapOptions options = MIEN_MOCAP_OPTIONS_DEFAULT;
    options.region_count = 4;
    mien_value_unref(assert_solves(rig, take, &options, NULL));

    g_autoptr(MienMask) upper = mien_mask_new(&rig->neutral, 1);
    for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++) {
        upper->weights[vertex] = rig->neutral.points[vertex].y > 150;
        MienVec3 *brow = &mien_rig_shape(rig, BROW_RIGHT)[vertex];
        *brow = mien_add_scaled(*brow, mien_rig_shape(rig, JAW)[vertex], 0.3f);
    }
    g_autoptr(MienTake) whole = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    options.painted_regions = upper;
    g_autoptr(MienTake) apart = mien_mocap_solve(rig, take, &options, NULL, NULL);
    float truth[SHAPES];
    true_weights(105, truth);
    g_test_message("jaw %g, whole %g, apart %g", truth[JAW], mien_take_weights(whole, 105)[JAW],
                   mien_take_weights(apart, 105)[JAW]);
    g_assert_cmpfloat(fabsf(mien_take_weights(apart, 105)[JAW] - truth[JAW]), <,
                      fabsf(mien_take_weights(whole, 105)[JAW] - truth[JAW]) / 2);
}

/* One marker, up to three shapes, and no beliefs. `split` is 0 for three channels and 1 for six. */
static void assert_case(const MienVec3 *shapes, int count, MienVec3 target, double split, const double *wanted)
{
    double motion[9], gram[9], normal[9] = {0}, right[3] = {0}, weights[3] = {0};
    for (int i = 0; i < 3 * count; i++)
        motion[i] = ((const float *)&shapes[i % count])[i / count];
    MienMarkerRig markers = {1, count, 1, .rest = &(MienVec3){0}, .motion = motion};
    MienFrameModel model = {&markers, 1, &(float){1}, gram, split, .holds_head = TRUE};
    MienFrame frame = {&target, TRUE, MIEN_TRANSFORM_IDENTITY, &(float){1}, &(MienVec3){0}, weights};
    mien_frame_model_update(&model);
    mien_frame_improve(&frame, &model, (MienBelief){normal, right}, FALSE);
    for (int shape = 0; shape < count; shape++)
        g_assert_cmpfloat_with_epsilon(weights[shape], wanted[shape], 1e-6);
}

/* The four cases of Hable's "Next-Gen Characters" talk. What it rounds to 0 is 1/26. */
static void test_six_channel_split(void)
{
    const MienVec3 alike[] = {{0, 5, 0}, {1, 5, 0}, {0.1f, 0, 0}}, opposed[] = {{0, 5, 0}, {1, -5, 0}},
                   aside = {1, 0, 0};
    for (int split = 0; split <= 1; split++) {
        assert_case(alike, 2, (MienVec3){1, 10, 0}, split, (double[]){1, 1});
        /* Unbounded, these would be −1, 1 and 0, 0, 10. */
        assert_case(alike, 2, aside, split, (double[]){0, 1 / 26.0});
        assert_case(alike, 3, aside, split, (double[]){0, 0.9 / 26, 1});
    }
    assert_case(opposed, 2, aside, 0, (double[]){1, 1});
    assert_case(opposed, 2, aside, 1, (double[]){0, 1 / 26.0});
}

/* Whatever a file holds, the solve fails with a message or gives sound numbers. */
static void test_absurd_takes(void)
{
    static const float sizes[] = {0, 1e-30f, 1, 1e30f};
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) whole = new_take(rig);
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    int solved_count = 0;
    for (int trial = 0; trial < 48; trial++) {
        g_autoptr(MienTake) take = mien_take_copy(whole);
        take->frame_count = 1 + trial % 5;
        for (int marker = 0; trial % 8 >= 6 && marker < take->marker_count; marker++)
            take->marker_names[marker][0] = '?';
        for (int frame = 0; frame < take->frame_count; frame++)
            take->times[frame] *= trial % 3 == 0 ? 1e-30 : trial % 3 == 1 ? 1 : 1e30;
        double share = trial / 16 == 0 ? 0.05 : trial / 16 == 1 ? 0.7 : 1;
        for (MienVec3 *point = take->markers; point < mien_take_markers(take, take->frame_count); point++)
            if (g_rand_double(random) < share)
                *point = mien_scale(*point, trial % 7 < 4    ? sizes[trial % 7]
                                            : trial % 7 == 4 ? NAN
                                                             : (float)g_rand_double(random));
        g_autoptr(GError) error = NULL;
        MienMocapOptions options = MIEN_MOCAP_OPTIONS_DEFAULT;
        options.region_count = 1 + trial % 2;
        options.touch_up = MIEN_TOUCH_UP_ALL;
        g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &options, NULL, &error);
        g_assert_true(solved || error);
        solved_count += solved != NULL;
        g_test_message("trial %d", trial);
        for (int frame = 0; solved && frame < solved->frame_count; frame++) {
            for (int shape = 0; shape < SHAPES; shape++)
                g_assert_cmpfloat(fabsf(mien_take_weights(solved, frame)[shape] - 0.5f), <=, 0.5f);
            g_assert_true(isfinite(solved->head[frame].rotation.w + solved->head[frame].offset.x));
            for (int joint = 0; joint < solved->joint_count; joint++)
                g_assert_true(isfinite(mien_length(mien_take_joint_poses(solved, frame)[joint].offset)));
        }
    }
    g_assert_cmpint(solved_count, >, 10);
}

static void test_unknown_markers(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take =
        mien_take_new(1, 3, (char *[]){(char *)"Actor:DOT_2", (char *)"dot4", (char *)"M03"}, 0, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, &error));
    assert_contains(error->message, "Only 2 of the take's 3 markers");
}

static void test_weights_by_name(void)
{
    static const char *const channels[] = {"EyeBlinkRight", "BrowInnerUp",    "blendShape1.JAWOPEN",
                                           "cheek_puff.L",  "cheekPuffRight", "TongueOut"};
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = mien_take_new(1, 0, NULL, 6, (char *const *)channels);
    memcpy(take->weights, (float[]){0.25f, 0.5f, 1.05f, 0.5f, 1, 1}, 6 * sizeof(float));
    take->head = g_memdup2(&(MienHeadPose){{0, 0.6f, 0, 0.8f}}, sizeof(MienHeadPose));
    /* A rig with Z up. */
    MienTransform upright = {.rotation = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}, .scale = 0.01};
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienTake) result = mien_take_retarget(take, rig, &upright, 1, progress, NULL);
    g_assert_cmpmem(result->weights, SHAPES * sizeof(float), ((float[]){1, 0, 0.25f, 0.5f, 0.5f, 0.75f}),
                    SHAPES * sizeof(float));
    g_assert_cmpfloat_with_epsilon(result->head[0].rotation.z / result->head[0].rotation.w, 0.75, 1e-5);
    assert_contains(((MienNote *)mien_progress_notes(progress)->pdata[0])->warning, ": TongueOut.");
}

/* At the minimum no unknown can go downhill without crossing its bound. */
static void test_bounded_is_optimal(void)
{
    enum { N = 13 };
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int trial = 0; trial < 100; trial++) {
        double normal[N * N] = {0}, right[N], x[N], row[N];
        for (int equation = 0; equation < N + 2; equation++) {
            for (int i = 0; i < N; i++)
                row[i] = g_rand_double_range(random, -1, 1);
            for (int i = 0; i < N * N; i++)
                normal[i] += row[i / N] * row[i % N];
        }
        for (int i = 0; i < N; i++) {
            right[i] = g_rand_double_range(random, -4, 4);
            x[i] = g_rand_double_range(random, -1, 2);
        }
        mien_bounded_solve(N, normal, right, 1, x);
        for (int i = 0; i < N; i++) {
            double descent = right[i];
            for (int j = 0; j < N; j++)
                descent -= normal[i * N + j] * x[j];
            g_assert_cmpfloat_with_epsilon(CLAMP(x[i] + descent, 0, 1), x[i], 1e-7);
        }
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/mocap/markers", test_markers);
    g_test_add_func("/mocap/swapped-markers", test_swapped_markers);
    g_test_add_func("/mocap/another-face", test_another_face);
    g_test_add_func("/mocap/correctives", test_correctives);
    g_test_add_func("/mocap/ranges", test_ranges);
    g_test_add_func("/mocap/regions", test_regions);
    g_test_add_func("/mocap/six-channel-split", test_six_channel_split);
    g_test_add_func("/mocap/absurd-takes", test_absurd_takes);
    g_test_add_func("/mocap/unknown-markers", test_unknown_markers);
    g_test_add_func("/mocap/weights-by-name", test_weights_by_name);
    g_test_add_func("/mocap/bounded-is-optimal", test_bounded_is_optimal);
    return g_test_run();
}
