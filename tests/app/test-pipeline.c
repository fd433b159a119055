/* Every template, from the command line, on a small sample. */
#include "tests/support/program.h"
#include "tests/support/support.h"

#define SCAN_COUNT 3
#define HOSTILE_NAME "<b>&'x"

static void assert_written(const char *const *names)
{
    for (; *names; names++) {
        g_autofree char *path = test_path(*names);
        if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
            g_error("%s was not written", *names);
    }
}

static char *read_text(const char *name)
{
    g_autofree char *path = test_path(name);
    char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static void test_scan_to_rig(void)
{
    test_copy_sample("job");
    assert_runs("mv job/scans/smile.obj \"job/scans/%s.obj\"", HOSTILE_NAME);
    assert_runs("mv job/scans/smile.locators.json \"job/scans/%s.locators.json\"", HOSTILE_NAME);
    g_autoptr(TestOutcome) first =
        test_succeeded(test_run("mien-cli run job/scan-to-rig.miengraph --project job/p.mien --out job/out --json"));
    g_assert_cmpfloat(test_number(first, "cached"), ==, 0);
    g_assert_cmpfloat(test_number(first, "nodes.wrap.computed"), ==, SCAN_COUNT);
    g_assert_cmpfloat(test_number(first, "nodes.wrap.items.neutral.figures.surface_error_mm"), <, 0.5);
    assert_written((const char *[]){"job/out/wrapped/neutral.obj", "job/out/maps/neutral.diffuse.1001.png",
                                    "job/out/maps/neutral.normal.1001.png", "job/out/maps/neutral.ao.1001.png",
                                    "job/out/rig/neutral.locators.json", "job/out/rig/shapes/jawOpen.obj",
                                    "job/out/weights.csv", "job/out/rig.glb", NULL});
    g_autofree char *report = read_text("job/out/report.html");
    assert_contains(report, "<h3>&lt;b&gt;&amp;&apos;x</h3>");
    assert_contains(report, "src=\"data:image/png;base64,");
    g_assert_null(strstr(report, "<b>"));

    assert_runs("mv job 'moved job'");
    g_autoptr(TestOutcome) second =
        test_succeeded(test_run("mien-cli run 'moved job/p.mien' --out 'moved job/out' --json"));
    g_assert_cmpfloat(test_number(second, "computed"), ==, 0);
    g_assert_cmpfloat(test_number(second, "cached"), ==, test_number(first, "computed"));

    g_autoptr(TestOutcome) edited = test_succeeded(test_run("mien-cli run 'moved job/p.mien' --node wrap --json --set "
                                                            "\"scans.locators={\\\"%s\\\": {\\\"chin\\\": null}}\"",
                                                            HOSTILE_NAME));
    g_assert_cmpfloat(test_number(edited, "nodes.wrap.computed"), ==, 1);
    g_assert_cmpfloat(test_number(edited, "computed"), ==, 2);
}

static void test_the_smaller_templates_give_the_same_bytes_on_any_cores(void)
{
    test_copy_sample("job");
    static const char *const templates[] = {"reconstruct-rig", "solve-mocap", "compress-textures", "optical-flow"};
    for (gsize i = 0; i < G_N_ELEMENTS(templates); i++) {
        assert_runs("mien-cli run job/%s.miengraph --jobs 1 --out one", templates[i]);
        assert_runs("mien-cli run job/%s.miengraph --jobs 5 --out five", templates[i]);
    }
    assert_written(
        (const char *[]){"one/rig/neutral.obj", "one/weights.csv", "one/decoded/neutral.png", "one/flow.flo", NULL});
    assert_runs("diff -r one five");
}

static void test_a_german_locale_changes_the_words_and_not_the_files(void)
{
    test_copy_sample("job");
    assert_runs("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8");
    g_autofree char *locales = test_path(".");
    assert_runs("mien-cli run job/solve-mocap.miengraph --set solve.smoothing=0.5 --out plain");
    g_autoptr(TestOutcome) german =
        test_succeeded(test_run("env LOCPATH='%s' LC_ALL=de_DE.UTF-8 LANGUAGE=de mien-cli run "
                                "job/solve-mocap.miengraph --set solve.smoothing=0.5 --out german",
                                locales));
    assert_contains(german->err, "Fertig nach");
    assert_runs("diff -r plain german");
}

static void test_an_interrupted_run_exits_with_130_and_resumes(void)
{
    test_copy_sample("job");
    assert_runs("mien-cli run job/wrap-scans.miengraph --project p.mien --node template");
    GSubprocess *process = test_start("mien-cli run job/wrap-scans.miengraph --project p.mien");
    /* Its first line says that the scans are read, long before the maps are made. */
    g_autoptr(GBytes) line = g_input_stream_read_bytes(g_subprocess_get_stderr_pipe(process), 1, NULL, NULL);
    g_subprocess_send_signal(process, SIGINT);
    g_autoptr(TestOutcome) interrupted = test_finish(process);
    g_assert_cmpint(interrupted->status, ==, 130);
    g_autoptr(TestOutcome) resumed = test_succeeded(test_run("mien-cli run p.mien --node scans --json"));
    g_assert_cmpfloat(test_number(resumed, "cached"), ==, SCAN_COUNT);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/pipeline/scan-to-rig", test_scan_to_rig);
    g_test_add_func("/pipeline/the-smaller-templates-give-the-same-bytes-on-any-cores",
                    test_the_smaller_templates_give_the_same_bytes_on_any_cores);
    g_test_add_func("/pipeline/a-german-locale-changes-the-words-and-not-the-files",
                    test_a_german_locale_changes_the_words_and_not_the_files);
    g_test_add_func("/pipeline/an-interrupted-run-exits-with-130-and-resumes",
                    test_an_interrupted_run_exits_with_130_and_resumes);
    return g_test_run();
}
