/* The templates on the outside shoot, scored against its truth. The bounds hold the accuracy that docs/figures.md
 * gives, with a little room for other BLAS kernels. */
#include "tests/real/shoot-textures.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

/* Links the outside data into the scratch folder as `data`. */
static gboolean link_data(void)
{
    g_autofree char *data = test_data_path(".");
    if (data)
        assert_runs("ln -s '%s' data", data);
    return data != NULL;
}

static TestOutcome *score(const char *kind, const char *results)
{
    TestOutcome *outcome =
        test_succeeded(test_run("/usr/bin/python3 '%s' %s data/shoot %s", g_getenv("MIEN_SCORE"), kind, results));
    g_test_message("%s", outcome->out);
    return outcome;
}

static void test_scan_to_rig(void)
{
    if (!link_data())
        return;
    /* The size of the maps has no bearing on the scores. */
    assert_runs("mien-cli run scan-to-rig --set template=data/template --set scans=data/shoot/scans --set "
                "take=data/shoot/take.trc"
                " --set colour.size=512 --set normal.size=256 --set occlusion.size=256 --project p.mien");
    g_autoptr(TestOutcome) wrap = score("wrap", "out/wrapped");
    g_assert_cmpfloat(test_number(wrap, "drift.mean"), <=, 0.115);
    g_assert_cmpfloat(test_number(wrap, "drift.p95"), <=, 0.34);
    g_assert_cmpfloat(test_number(wrap, "drift_with_head_pose.mean"), <=, 0.12);
    g_assert_cmpfloat(test_number(wrap, "neutral_surface.mean"), <=, 0.043);
    g_assert_cmpfloat(test_number(wrap, "flipped_triangles"), <=, 70);
    g_autoptr(TestOutcome) rig = score("rig", "out/rig");
    g_assert_cmpfloat(test_number(rig, "surface.mean"), <=, 0.163);
    g_autoptr(TestOutcome) take = score("take", "out/rig out/weights.csv");
    g_assert_cmpfloat(test_number(take, "surface.mean"), <=, 0.22);
    g_assert_cmpfloat(test_number(take, "jitter_over_truth"), <=, 1.6);

    g_autoptr(TestOutcome) live =
        test_succeeded(test_run("mien-cli run p.mien --set take=data/takes/live-link-face.csv --json"));
    g_assert_cmpfloat(test_number(live, "computed"), ==, 4);
    g_autoptr(TestOutcome) weights = test_run("mien-cli info out/weights.csv --json");
    g_assert_cmpfloat(test_number(weights, "frames"), ==, 4030);
    g_assert_cmpfloat(test_number(weights, "channels"), ==, 53);
    check_shoot_textures("p.mien");
}

static void test_locators_on_the_neutral_alone(void)
{
    if (!link_data())
        return;
    assert_runs("sh -c 'mkdir scans && ln -s \"$PWD\"/data/shoot/scans/* scans && rm scans/poses.csv scans/*.json &&"
                " cp data/shoot/scans/neutral.locators.json scans'");
    assert_runs("mien-cli run wrap-scans --set template=data/template --set scans=scans --node export-wrapped");
    g_autoptr(TestOutcome) wrap = score("wrap", "out/wrapped");
    g_assert_cmpfloat(test_number(wrap, "drift.mean"), <=, 0.12);
    assert_runs("mien-cli run reconstruct-rig --set template=data/template --set expressions=out/wrapped");
    g_autoptr(TestOutcome) rig = score("rig", "out/rig");
    g_assert_cmpfloat(test_number(rig, "surface.mean"), <=, 0.3);
}

static void test_rig_from_true_wraps(void)
{
    if (!link_data())
        return;
    assert_runs("mien-cli run reconstruct-rig --set template=data/template --set expressions=data/shoot/truth/wrapped");
    g_autoptr(TestOutcome) rig = score("rig", "out/rig");
    g_assert_cmpfloat(test_number(rig, "surface.mean"), <=, 0.09);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/shoot/scan-to-rig", test_scan_to_rig);
    g_test_add_func("/shoot/locators-on-the-neutral-alone", test_locators_on_the_neutral_alone);
    g_test_add_func("/shoot/rig-from-true-wraps", test_rig_from_true_wraps);
    return g_test_run();
}
