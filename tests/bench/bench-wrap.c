/* One wrap beside a Laplacian non-rigid ICP in SciPy, on the shoot of the outside data. Reading files is not timed. */
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "tests/support/program.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

#define RUNS 3

static double best_seconds(const MienRig *template, const MienScan *scan, const MienWrap *neutral)
{
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        g_autoptr(GTimer) timer = g_timer_new();
        mien_value_unref(test_wrap(template, scan, neutral, NULL));
        best = fmin(best, g_timer_elapsed(timer, NULL));
    }
    return best;
}

static void compare(void)
{
    g_autofree char *template_path = test_data_path("template/neutral.obj");
    if (!template_path)
        return;
    g_autofree char *neutral_path = test_data_path("shoot/scans/neutral.obj");
    g_autofree char *smile_path = test_data_path("shoot/scans/smile.obj");
    g_autoptr(MienRig) template = mien_rig_read(template_path, NULL, NULL);
    g_autoptr(MienScan) scan = mien_mesh_file_read_scan(neutral_path, NULL, NULL);
    g_autoptr(MienScan) smile = mien_mesh_file_read_scan(smile_path, NULL, NULL);
    g_autoptr(MienWrap) neutral = test_wrap(template, scan, NULL, NULL);
    double ours = best_seconds(template, scan, NULL), expression = best_seconds(template, smile, neutral);

    g_autofree char *script = g_build_filename(g_getenv("MIEN_SOURCE_DIR"), "tests", "bench", "scipy-wrap.py", NULL);
    g_autofree char *quoted_script = g_shell_quote(script), *quoted_template = g_shell_quote(template_path);
    g_autofree char *quoted_scan = g_shell_quote(neutral_path);
    g_autoptr(TestOutcome) peer =
        test_succeeded(test_run("/usr/bin/python3 %s %s %s", quoted_script, quoted_template, quoted_scan));
    double theirs = test_number(peer, "seconds");
    g_print("\nMien   %.2f s for the neutral, %.2f s for an expression\nSciPy  %.2f s for the neutral\n"
            "Mien is %.1f times as fast.\n",
            ours, expression, theirs, theirs / ours);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/wrap/beside-scipy", compare);
    return g_test_run();
}
