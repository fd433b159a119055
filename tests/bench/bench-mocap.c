/* Mocap Solve beside SciPy's bounded least squares with a rigid fit, on the shoot's take and true rig. Mien's time
 * holds all that it does: matching, calibration, smoothing and joints. Reading files is not timed. */
#include "core/base/parallel.h"
#include "core/io/rig-folder.h"
#include "core/io/take/take-file.h"
#include "core/mocap/solve.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define RUNS 5

static double best_rate(const MienRig *rig, const MienTake *take, int jobs)
{
    double best = INFINITY;
    mien_parallel_set_jobs(jobs);
    for (int run = 0; run < RUNS; run++) {
        g_autoptr(GTimer) timer = g_timer_new();
        g_autoptr(MienTake) solved = mien_mocap_solve(rig, take, &MIEN_MOCAP_OPTIONS_DEFAULT, NULL, NULL);
        best = fmin(best, g_timer_elapsed(timer, NULL));
        g_assert_nonnull(solved);
    }
    return take->frame_count / best;
}

static void compare(void)
{
    g_autofree char *shoot = test_data_path("shoot");
    if (!shoot)
        return;
    g_autofree char *rig_path = test_data_path("shoot/truth/rig"), *take_path = test_data_path("shoot/take.trc");
    g_autoptr(MienRig) rig = mien_rig_read(rig_path, NULL, NULL);
    g_autoptr(MienTake) take = mien_take_read(take_path, NULL);
    double alone = best_rate(rig, take, 1), together = best_rate(rig, take, 0);

    g_autofree char *script = g_build_filename(g_getenv("MIEN_SOURCE_DIR"), "tests", "bench", "scipy-mocap.py", NULL);
    g_autofree char *quoted_script = g_shell_quote(script), *quoted_shoot = g_shell_quote(shoot);
    g_autoptr(TestOutcome) peer = test_succeeded(test_run("/usr/bin/python3 %s %s", quoted_script, quoted_shoot));
    double theirs = test_number(peer, "frames_a_second");
    g_print("\nMien   %.0f frames a second on one core, %.0f on %d\nSciPy  %.0f, to a marker residual of %.2f mm\n"
            "Mien is %.1f times as fast on one core, and %.1f times on all.\n",
            alone, together, mien_parallel_jobs(), theirs, test_number(peer, "marker_error_mm"), alone / theirs,
            together / theirs);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/mocap/beside-scipy", compare);
    return g_test_run();
}
