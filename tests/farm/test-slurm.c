/* The farm from the command line, on a real Slurm. */
#include "tests/support/cluster.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define PROJECT "\"my farm %j/$(touch injected).mien\""
#define WRAP_SCANS "job/wrap-scans.miengraph"

/* Puts `lines` of shell before every worker. They see $MIEN, and the worker's arguments. */
static void intercept_workers(const char *lines)
{
    g_autofree char *script = g_strdup_printf("#!/bin/sh\nMIEN='%s/app/mien-cli'\n%s\nexec \"$MIEN\" \"$@\"\n",
                                              g_getenv("MIEN_BUILD_DIR"), lines);
    g_autofree char *path = test_write("worker", script);
    assert_runs("chmod +x worker");
    g_setenv("MIEN_WORKER", path, TRUE);
}

static void test_a_killed_worker_costs_only_its_part(void)
{
    if (!test_cluster_start())
        return;
    test_copy_sample("job");
    assert_runs("mien-cli run " WRAP_SCANS " --out local");
    /* Step 3 wraps the expressions, after the template, the scans and the neutral. */
    intercept_workers("if [ $3.$4 = 3.1 ] && mkdir killed; then\n"
                      "    \"$MIEN\" \"$@\" & until [ -e states/3.1 ]; do :; done; kill -KILL $!; exit 137\nfi");
    g_autoptr(TestOutcome) first =
        test_run("mien-cli submit " WRAP_SCANS " --project %s --out far --wait --json", PROJECT);
    g_assert_cmpint(first->status, ==, 1);
    assert_contains(first->err, "wrap: its worker was stopped");
    g_assert_cmpfloat(test_number(first, "failed"), ==, 1);
    g_assert_cmpfloat(test_number(first, "done"), ==, 1 + 3 + 2);

    g_autoptr(TestOutcome) second = test_succeeded(test_run("mien-cli farm resubmit %s --wait --json", PROJECT));
    g_assert_cmpfloat(test_number(second, "done"), ==, 1 + test_number(first, "blocked"));
    assert_runs("diff -r local far");
    g_autoptr(TestOutcome) after = test_succeeded(test_run("mien-cli run %s --out far --json", PROJECT));
    g_assert_cmpfloat(test_number(after, "computed"), ==, 0);
    g_autoptr(TestOutcome) injected = test_succeeded(test_run("find . -name injected"));
    g_assert_cmpstr(injected->out, ==, "");

    intercept_workers("sleep 600");
    g_autoptr(TestOutcome) third =
        test_succeeded(test_run("mien-cli submit %s --out far --set colour.size=64 --json", PROJECT));
    g_assert_cmpfloat(test_number(third, "waiting") + test_number(third, "running"), ==, 3 + 3);
    assert_runs("mien-cli farm cancel %s", PROJECT);
    g_autoptr(TestOutcome) cancelled = test_run("mien-cli farm wait %s --json", PROJECT);
    g_assert_cmpfloat(test_number(cancelled, "cancelled"), ==, 3 + 3);

    g_autoptr(TestOutcome) refused = test_run("mien-cli farm resubmit %s --partition nowhere", PROJECT);
    g_assert_cmpint(refused->status, ==, 1);
    assert_contains(refused->err, "nowhere");
    test_cluster_stop();
}

static void test_wrong_calls_are_explained(void)
{
    g_autoptr(TestOutcome) homeless = test_run("mien-cli submit wrap-scans");
    g_assert_cmpint(homeless->status, ==, 2);
    assert_contains(homeless->err, "--project");
    g_autoptr(TestOutcome) alone = test_run("env PATH=/nowhere mien-cli submit wrap-scans --project p.mien");
    assert_contains(alone->err, "“sbatch” was not found");
    g_autoptr(TestOutcome) none = test_run("mien-cli farm status p.mien");
    assert_contains(none->err, "no farm job in p.mien.farm");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/slurm/a-killed-worker-costs-only-its-part", test_a_killed_worker_costs_only_its_part);
    g_test_add_func("/slurm/wrong-calls-are-explained", test_wrong_calls_are_explained);
    return g_test_run();
}
