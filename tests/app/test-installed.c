/* `meson install`, used from a place that knows nothing of the checkout. */
#include "tests/support/program.h"
#include "tests/support/support.h"

/* Leaves the installation's prefix in the folder "prefix". */
static void install(void)
{
    g_autofree char *staged = test_path("staged");
    assert_runs("meson install -C '%s' --no-rebuild --quiet --destdir '%s'", g_getenv("MIEN_BUILD_DIR"), staged);
    assert_runs("sh -c 'mv \"$(dirname \"$(find staged -type d -name bin)\")\" prefix'");
}

static void test_it_runs_the_sample_without_gtk(void)
{
    install();
    assert_runs("prefix/bin/mien-cli sample actor --scans 3 --triangles 12000 --texture-size 128");
    assert_runs("prefix/bin/mien-cli run actor/scan-to-rig.miengraph");
    assert_runs("test -s out/report.html -a -s prefix/share/doc/mien/tutorial.md");
    g_autoptr(TestOutcome) libraries = test_succeeded(test_run("ldd prefix/bin/mien-cli"));
    assert_contains(libraries->out, "libsqlite3");
    g_assert_null(strstr(libraries->out, "libgtk"));
    g_autoptr(TestOutcome) german = test_run("env LANGUAGE=de LOCPATH=. LC_ALL=de_DE.UTF-8 sh -c "
                                             "'localedef -i de_DE -f UTF-8 ./de_DE.UTF-8; prefix/bin/mien-cli --help'");
    assert_contains(german->out, "Aufruf");
}

static void test_the_man_page_has_every_option(void)
{
    install();
    g_autoptr(TestOutcome) page = test_succeeded(test_run("cat prefix/share/man/man1/mien-cli.1"));
    assert_contains(page->out, ".SS \"submit GRAPH\"");
    assert_contains(page->out, "\\fB\\-p\\fR, \\fB\\-\\-project\\fR \\fIFILE\\fR");
}

static void test_completion_knows_the_graph(void)
{
    static const char *const cases[][2] = {
        {"su", "submit\n"},
        {"run wrap-", "wrap-scans\n"},
        {"run wrap-scans --pro", "--project\n"},
        {"run wrap-scans --set colour.si", "colour.size=\n"},
        {"run wrap-scans --node ali", "align\n"},
        {"farm can", "cancel\n"},
        {"run missing.mien --set ''", ""},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TestOutcome) offers = test_succeeded(test_run("mien-cli --complete %s", cases[i][0]));
        g_assert_cmpstr(offers->out, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/installed/it-runs-the-sample-without-gtk", test_it_runs_the_sample_without_gtk);
    g_test_add_func("/installed/the-man-page-has-every-option", test_the_man_page_has_every_option);
    g_test_add_func("/installed/completion-knows-the-graph", test_completion_knows_the_graph);
    return g_test_run();
}
