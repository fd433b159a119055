/* scan-to-rig, whole, with 2K maps: the outside shoot beside its own cached run, and a production shoot from the sample
 * generator beside one a tenth its size. MIEN_BENCH_SCANS gives another count. */
#include "tests/support/program.h"
#include "tests/support/support.h"

#define PRODUCTION_SCANS "70"
#define PRODUCTION_TRIANGLES 1000000

typedef struct {
    double seconds, megabytes;
} Cost;

static Cost measure(const char *label, const char *arguments)
{
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(TestOutcome) outcome = test_succeeded(test_run("/usr/bin/time -f %%M mien-cli run %s", arguments));
    Cost cost = {g_timer_elapsed(timer, NULL), g_ascii_strtod(strrchr(g_strchomp(outcome->err), '\n'), NULL) / 1000};
    g_test_message("%s", outcome->err);
    g_print("%-12s %7.1f s %6.0f MB\n", label, cost.seconds, cost.megabytes);
    return cost;
}

static void compare_with_a_cached_run(void)
{
    g_autofree char *data = test_data_path(".");
    if (!data)
        return;
    assert_runs("ln -s '%s' data", data);
    Cost first = measure("first run", "scan-to-rig --set template=data/template --set scans=data/shoot/scans"
                                      " --set take=data/shoot/take.trc --project p.mien");
    Cost second = measure("second run", "p.mien");
    measure("new --out", "p.mien --out elsewhere");
    g_print("The second run is %.0f times as fast.\n", first.seconds / second.seconds);
}

static Cost measure_sample(int scans)
{
    assert_runs("mien-cli sample job --scans %d --triangles %d --texture-size 2048", scans, PRODUCTION_TRIANGLES);
    g_autofree char *label = g_strdup_printf("%d scans", scans);
    Cost cost = measure(label, "job/scan-to-rig.miengraph --project job/p.mien --out job/out");
    assert_runs("rm -r job");
    return cost;
}

static void compare_shoot_sizes(void)
{
    const char *wanted = g_getenv("MIEN_BENCH_SCANS");
    int scans = (int)g_ascii_strtoll(wanted ? wanted : PRODUCTION_SCANS, NULL, 10), few = MAX(scans / 10, 1);
    Cost small = measure_sample(few), large = measure_sample(scans);
    g_print("%.1f times the scans take %.1f times the time and %.1f times the memory.\n", (double)scans / few,
            large.seconds / small.seconds, large.megabytes / small.megabytes);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/shoot/beside-a-cached-run", compare_with_a_cached_run);
    g_test_add_func("/shoot/growth", compare_shoot_sizes);
    return g_test_run();
}
