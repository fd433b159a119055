/* The command line's contract, on calls that compute little. */
#include "core/base/file.h"
#include "core/graph/document.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define QUAD "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 4 3\n"
#define GRAPH(nodes, wires)                                                                                            \
    "{\"format\": \"miengraph\", \"version\": 1, \"nodes\": [" nodes "], \"wires\": [" wires "]}"
#define NODE(name, type) "{\"name\": \"" name "\", \"type\": \"" type "\"}"
#define WIRE(from, to) "{\"from\": \"" from "\", \"to\": \"" to "\"}"
#define COPY_GRAPH GRAPH(NODE("in", "scan-import") "," NODE("out", "export-mesh"), WIRE("in.scans", "out.mesh"))

static void assert_refused(const char *call, int status, const char *reason)
{
    g_autoptr(TestOutcome) outcome = test_run("mien-cli %s", call);
    assert_contains(outcome->err, reason);
    g_assert_cmpint(outcome->status, ==, status);
    g_assert_cmpstr(outcome->out, ==, "");
}

static void test_wrong_calls_exit_with_2(void)
{
    assert_refused("", 2, "Usage");
    assert_refused("rnu", 2, "Did you mean “run”?");
    assert_refused("run", 2, "GRAPH");
    assert_refused("run wrap-scans --frobnicate", 2, "--frobnicate");
    assert_refused("run wrap-scan", 2, "Did you mean “wrap-scans”?");
    assert_refused("run wrap-scans --set scnas=x", 2, "Did you mean “scans”?");
    assert_refused("run wrap-scans --set scans", 2, "NAME=VALUE");
    assert_refused("run wrap-scans --set colour.size=-1", 2, "whole number");
    assert_refused("run wrap-scans --node warp", 2, "Did you mean “wrap”?");
    assert_refused("run wrap-scans --jobs -2", 2, "--jobs");
    assert_refused("run optical-flow", 2, "--set from=PATH");
    assert_refused("nodes locator-slove", 2, "Did you mean “locator-solve”?");
}

static void test_bad_input_exits_with_1(void)
{
    g_free(test_write("cycle.miengraph", GRAPH(NODE("a", "reroute") "," NODE("b", "reroute"),
                                               WIRE("a.out", "b.in") "," WIRE("b.out", "a.in"))));
    g_free(test_write("mistyped.miengraph",
                      GRAPH(NODE("a", "take-import") "," NODE("b", "export-mesh"), WIRE("a.take", "b.mesh"))));
    g_free(test_write("cut.miengraph", "{\"format\": \"miengraph\", \"ver"));
    g_free(test_write("text.png", "no picture"));
    assert_refused("run cycle.miengraph", 1, "cycle");
    assert_refused("run mistyped.miengraph", 1, "takes “mesh”");
    assert_refused("run cut.miengraph", 1, "cut.miengraph");
    assert_refused("run missing.mien", 1, "missing.mien");
    assert_refused("run optical-flow --set from=gone.png --set to=gone.png", 1, "gone.png");
    assert_refused("run optical-flow --set from=text.png --set to=text.png", 1, "text.png");
    assert_refused("info gone.obj", 1, "gone.obj");
}

static void test_info_and_convert(void)
{
    g_free(test_write("лицо 1.obj", QUAD));
    assert_runs("env LC_ALL=C mien-cli convert 'лицо 1.obj' face.ply");
    g_autoptr(TestOutcome) info = test_run("mien-cli info face.ply --json");
    g_assert_cmpfloat(test_number(info, "vertices"), ==, 4);
    g_assert_cmpfloat(test_number(info, "faces"), ==, 1);
    assert_runs("mien-cli convert solve-mocap solve.mien");
    g_autoptr(TestOutcome) project = test_run("mien-cli info solve.mien");
    assert_contains(project->out, "Inputs: rig, take");
}

static void test_a_failed_run_leaves_the_project_as_it_was(void)
{
    g_free(test_write("good.obj", QUAD));
    g_free(test_write("cut.obj", "v 0 0 0\nv 1 0 0\nv 0 1"));
    g_free(test_write("copy.miengraph", COPY_GRAPH));
    assert_runs("mien-cli run copy.miengraph --set in.path=good.obj --project p.mien");
    assert_refused("run copy.miengraph --set in.path=cut.obj --project p.mien", 1, "cut.obj");
    g_autoptr(TestOutcome) again = test_run("mien-cli run p.mien --json");
    g_assert_cmpfloat(test_number(again, "computed"), ==, 0);
    g_assert_cmpfloat(test_number(again, "cached"), ==, 1);

    assert_runs("mien-cli cache p.mien --clear");
    g_autoptr(TestOutcome) cleared = test_run("mien-cli run p.mien --json");
    g_assert_cmpfloat(test_number(cleared, "computed"), ==, 1);
}

static void test_a_graph_saved_from_the_editor_is_never_replaced(void)
{
    g_free(test_write("good.obj", QUAD));
    g_free(test_write("copy.miengraph", COPY_GRAPH));
    g_autofree char *path = test_path("art.mien");
    g_autoptr(MienDocument) document = mien_document_open("solve-mocap", NULL);
    g_assert_true(mien_document_save(document, path, NULL));
    g_autoptr(TestOutcome) outcome =
        test_succeeded(test_run("mien-cli run copy.miengraph --set in.path=good.obj --project art.mien"));
    assert_contains(outcome->err, "That graph is kept");
    g_autoptr(MienDocument) reopened = mien_document_open(path, NULL);
    g_assert_nonnull(mien_graph_node(mien_document_graph(reopened), "solve"));
}

static void test_the_node_reference_is_current(void)
{
    g_autoptr(TestOutcome) outcome = test_run("mien-cli nodes --markdown");
    g_autofree char *path = g_build_filename(g_getenv("MIEN_SOURCE_DIR"), "docs", "nodes.md", NULL);
    g_autoptr(GBytes) page = mien_file_read(path, NULL);
    if (strcmp(outcome->out, g_bytes_get_data(page, NULL)) != 0)
        g_test_fail_printf("Run: LC_ALL=C.UTF-8 mien-cli nodes --markdown > docs/nodes.md");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/cli/wrong-calls-exit-with-2", test_wrong_calls_exit_with_2);
    g_test_add_func("/cli/bad-input-exits-with-1", test_bad_input_exits_with_1);
    g_test_add_func("/cli/info-and-convert", test_info_and_convert);
    g_test_add_func("/cli/a-failed-run-leaves-the-project-as-it-was", test_a_failed_run_leaves_the_project_as_it_was);
    g_test_add_func("/cli/a-graph-saved-from-the-editor-is-never-replaced",
                    test_a_graph_saved_from_the_editor_is_never_replaced);
    g_test_add_func("/cli/the-node-reference-is-current", test_the_node_reference_is_current);
    return g_test_run();
}
