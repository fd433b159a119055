#include "core/base/bounded.h"
#include "core/base/parallel.h"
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

static void test_markers(void)
{
    g_autoptr(MienRig) rig = new_rig();
    g_autoptr(MienTake) take = new_take(rig);
    mien_parallel_set_jobs(1);
    g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    for (int frame = 0; frame < FRAMES; frame++) {
        float weights[SHAPES];
        true_weights(frame, weights);
        for (int shape = 0; shape < SHAPES; shape++)
            g_assert_cmpfloat_with_epsilon(mien_take_weights(solved, frame)[shape], weights[shape], 0.08);
    }
    g_assert_cmpfloat_with_epsilon(fabsf(solved->head[FRAMES - 1].rotation.x), sin(0.002 * (FRAMES - 1)), 0.002);
    g_assert_cmpfloat(mien_length(solved->head[0].offset), <, 1e-3);
    mien_parallel_set_jobs(3);
    g_autoptr(MienTake) again = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
    g_assert_cmpmem(again->weights, FRAMES * SHAPES * sizeof(float), solved->weights, FRAMES * SHAPES * sizeof(float));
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
    g_test_add_func("/mocap/unknown-markers", test_unknown_markers);
    g_test_add_func("/mocap/weights-by-name", test_weights_by_name);
    g_test_add_func("/mocap/bounded-is-optimal", test_bounded_is_optimal);
    return g_test_run();
}
