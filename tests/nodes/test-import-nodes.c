#include "core/data/map.h"
#include "tests/io/checks.h"
#include "tests/support/program.h"

#define TRIANGLE "mtllib skin.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl skin\nf 1 2 3\n"
#define IMPORT_SCANS                                                                                                   \
    "mien-cli run wrap-scans --set template=none --set scans=scans --node scans --project p.mien --json"

static int count_imported(void)
{
    g_autoptr(TestOutcome) outcome = test_succeeded(test_run(IMPORT_SCANS));
    return (int)test_number(outcome, "computed");
}

static void test_scan_keys(void)
{
    g_free(test_write("scans/smile.obj", TRIANGLE));
    g_assert_cmpint(count_imported(), ==, 1);
    g_free(test_write("scans/frown.obj", TRIANGLE "f 3 2 1\n"));
    g_autoptr(TestOutcome) no_neutral = test_run(IMPORT_SCANS);
    g_assert_cmpint(no_neutral->status, ==, 1);
    assert_contains(no_neutral->err, "no scan is named “neutral”");

    g_free(test_write("scans/Neutral.obj", TRIANGLE "f 1 3 2\n"));
    g_free(test_write("scans/poses.csv", "scan,a\nsmile,1\nfrown,0.5\n"));
    g_assert_cmpint(count_imported(), ==, 3);
    g_assert_cmpint(count_imported(), ==, 0);
    g_free(test_write("scans/poses.csv", "scan,a\nfrown,0.5\nsmile,0.9\n"));
    g_assert_cmpint(count_imported(), ==, 1);
    g_free(test_write("scans/frown.locators.json", "{\"chin\": {\"x\": 0, \"y\": 0, \"z\": 0}}"));
    g_assert_cmpint(count_imported(), ==, 1);
    g_free(test_write("scans/skin.mtl", "newmtl skin\nKd 1 0 0\n"));
    g_assert_cmpint(count_imported(), ==, 3);
}

static void test_decoded_names_mirror_the_input(void)
{
    static const char *const names[] = {"grin.diffuse.1001.png", "grin.diffuse.1002.png", "neutral.diffuse.1001.png",
                                        "neutral.diffuse.1002.png", "neutral.normal.1001.png"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MienImage) image = mien_image_new(8, 8, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
        mien_image_set(image, 0, 0.2f * i);
        g_autoptr(MienMap) map = mien_map_new(0, image);
        g_autofree char *name = g_build_filename("images", names[i], NULL);
        mien_value_unref(write_and_read(map, name));
    }
    assert_runs("mien-cli run compress-textures --set images=images --set compress.bc7=false --out out");
    g_autofree char *folder = test_path("out/decoded"), *base_path = test_path("out/textures/base.1001.png");
    g_auto(GStrv) decoded = mien_folder_list(folder, NULL);
    g_assert_cmpstrv(decoded, ((const char *[]){names[0], names[1], names[2], names[3], NULL}));
    g_autoptr(MienMap) base = read_path(base_path, NULL);
    g_assert_cmpfloat_with_epsilon(mien_image_get(base->tiles[0].image, 0), 0.4, 1e-3);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/import/scan-keys", test_scan_keys);
    g_test_add_func("/import/decoded-names-mirror-the-input", test_decoded_names_mirror_the_input);
    return g_test_run();
}
