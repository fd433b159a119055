#include "core/base/parallel.h"
#include "core/base/vector.h"
#include "core/image/filter.h"
#include "core/image/flow.h"
#include "tests/support/support.h"

#define WIDTH 190
#define HEIGHT 110

/* The left half slides one way and the right half another. */
static MienVec2 true_flow(int x)
{
    return x < WIDTH / 2 ? (MienVec2){-6.3f, 2.5f} : (MienVec2){3.4f, -1.2f};
}

static void test_two_motions_in_changed_light(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(MienImage) noise = mien_image_new(WIDTH, HEIGHT, 1, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        mien_image_set(noise, i, (float)g_rand_double(random));
    g_autoptr(MienImage) to = mien_image_blur(noise, 1.5f), from = mien_image_blur(noise, 1);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            float *pixel = (float *)from->pixels + y * WIDTH + x;
            mien_image_sample(to, x + true_flow(x).x, y + true_flow(x).y, pixel);
            *pixel += 0.01f;
        }
    mien_parallel_set_jobs(1);
    g_autoptr(MienImage) flow = mien_optical_flow(from, to, 1, NULL, NULL);
    double sum = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        MienVec2 found = ((MienVec2 *)flow->pixels)[i], truth = true_flow(i % WIDTH);
        sum += hypotf(found.x - truth.x, found.y - truth.y);
    }
    g_assert_cmpfloat(sum / (WIDTH * HEIGHT), <, 0.25);
    mien_parallel_set_jobs(3);
    g_autoptr(MienImage) again = mien_optical_flow(from, to, 1, NULL, NULL);
    g_assert_cmpmem(again->pixels, WIDTH * HEIGHT * sizeof(MienVec2), flow->pixels, WIDTH * HEIGHT * sizeof(MienVec2));
}

static void test_odd_pictures(void)
{
    g_autoptr(MienImage) dot = mien_image_new(1, 1, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_autoptr(MienImage) blank = mien_image_new(40, 13, 1, MIEN_DEPTH_16, MIEN_CONTENT_COLOUR);
    g_autoptr(MienImage) of_dot = mien_optical_flow(dot, dot, 1, NULL, NULL),
                         of_blank = mien_optical_flow(blank, blank, 1, NULL, NULL);
    g_assert_cmpfloat(mien_image_get(of_dot, 0), ==, 0);
    for (gsize i = 0; i < mien_image_sample_count(of_blank); i++)
        g_assert_cmpfloat(mien_image_get(of_blank, i), ==, 0);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_optical_flow(dot, blank, 1, NULL, &error));
    assert_contains(error->message, "40 × 13");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/flow/two-motions-in-changed-light", test_two_motions_in_changed_light);
    g_test_add_func("/flow/odd-pictures", test_odd_pictures);
    return g_test_run();
}
