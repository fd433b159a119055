/* mien-cli render, run as a user runs it, with no display. */
#include "core/io/image/image-file.h"
#include "tests/render/fixtures.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

/* The tiny sample's files, written once. */
static const char *sample_folder(void)
{
    static char *folder;
    if (!folder)
        test_copy_sample(folder = test_path("sample"));
    return folder;
}

/* Runs in the sample's folder, with the variables in `settings`, and returns what it remarked. */
static char *render(const char *arguments, const char *settings, int expected_status)
{
    g_autofree char *folder = g_shell_quote(sample_folder());
    g_autofree char *path = g_build_filename(g_getenv("MIEN_BUILD_DIR"), "app", "mien-cli", NULL),
                    *program = g_shell_quote(path);
    g_autoptr(TestOutcome) outcome =
        test_run("env -C %s -u DISPLAY %s %s render --size 96x64 %s", folder, settings, program, arguments);
    if (outcome->status != expected_status)
        g_error("“%s” ended with %d: %s", arguments, outcome->status, outcome->err);
    return g_strdup(outcome->err);
}

static MienImage *read_picture(const char *name)
{
    g_autofree char *path = g_build_filename(sample_folder(), name, NULL);
    g_autoptr(GError) error = NULL;
    MienImage *picture = mien_image_read(path, MIEN_CONTENT_COLOUR, &error);
    g_assert_no_error(error);
    g_assert_cmpint(picture->width, ==, 96);
    g_assert_cmpint(picture->height, ==, 64);
    return picture;
}

static void test_writes_frames_of_a_take(void)
{
    g_free(
        render("solve-mocap --set rig=truth/rig --set take=truth/weights.csv --node solve --frames 40-41 --out frames",
               "", 0));
    g_autoptr(MienImage) first = read_picture("frames/solve.00040.png"),
                         second = read_picture("frames/solve.00041.png");
    g_assert_cmpfloat(test_difference(first, second), >, 0);
    g_assert_cmpfloat(test_difference(first, second), <, 3);
}

static void test_moves_a_light(void)
{
    g_free(render("template --lighting dramatic --shading tessellation=off --light 1=-80,0,2 --out lit.png", "", 0));
    g_autoptr(MienImage) picture = read_picture("lit.png");
    g_assert_cmpint(test_pixel(picture, 38, 18)[1], >, 2 * test_pixel(picture, 56, 18)[1]);
}

static void test_draws_without_opengl(void)
{
    g_autofree char *remarks =
        render("scans/neutral.obj --transparent --out scan.png", "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent", 0);
    assert_contains(remarks, "OpenGL");
    g_autoptr(MienImage) picture = read_picture("scan.png");
    g_assert_cmpfloat(test_cover(picture), >, 0.15);
    g_assert_cmpfloat(test_cover(picture), <, 0.6);
}

static void test_refuses_wrong_calls(void)
{
    static const char *const cases[][2] = {
        {"template --mode texturd", "textured"},
        {"template --mode heat", "cannot be shown"},
        {"template --shape jawOpn", "jawOpen"},
        {"template --frames 3", "--frames"},
        {"template --lighting noon", "daylight"},
        {"template --shading shadwo=off", "shadow"},
        {"template --light 5=0,0", "--light"},
        {"template --light 1=0,nan", "--light"},
        {"template --exposure 9", "--exposure"},
        {"template --size 0", "--size"},
        {"wrap-scans --set scans=scans --node scans --item netral", "neutral"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *remarks = render(cases[i][0], "", 2);
        assert_contains(remarks, cases[i][1]);
    }
    g_autofree char *remarks = render("missing.obj", "", 1);
    assert_contains(remarks, "missing.obj");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/render/writes-frames-of-a-take", test_writes_frames_of_a_take);
    g_test_add_func("/render/moves-a-light", test_moves_a_light);
    g_test_add_func("/render/draws-without-opengl", test_draws_without_opengl);
    g_test_add_func("/render/refuses-wrong-calls", test_refuses_wrong_calls);
    return g_test_run();
}
