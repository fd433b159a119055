#include "core/base/parallel.h"
#include "core/data/pose.h"
#include "core/graph/evaluation.h"
#include "tests/support/project.h"
#include "tests/support/support.h"
#include "tests/support/toy-nodes.h"

#include <glib/gstdio.h>
#include <utime.h>

#define CHAIN                                                                                                          \
    "read:toy-read add:toy-add share:toy-share write:toy-write read.numbers>add.a add.sum>share.all "                  \
    "share.shares>write.a"

typedef struct {
    MienGraph *graph;
    MienStore *store;
    MienEvaluation *evaluation;
    char *project, *out;
} Bench;

static void set(Bench *bench, const char *name, const char *value)
{
    g_assert_true(mien_graph_assign(bench->graph, name, value, NULL));
}

static void set_up(Bench *bench, gconstpointer description)
{
    g_free(test_write("in/a", "2"));
    g_free(test_write("in/b", "5"));
    g_free(test_write("in/neutral", "1"));
    *bench = (Bench){toy_graph(description), .project = test_path("p.mien"), .out = test_path("out")};
    g_autofree char *folder = test_path("in");
    set(bench, "read.path", folder);
}

static void close_project(Bench *bench)
{
    g_clear_pointer(&bench->evaluation, mien_evaluation_unref);
    g_clear_pointer(&bench->store, mien_store_unref);
}

static void tear_down(Bench *bench, gconstpointer description)
{
    close_project(bench);
    mien_graph_free(bench->graph);
    g_free(bench->project);
    g_free(bench->out);
}

/* As a new run of the program would. */
static void start(Bench *bench)
{
    close_project(bench);
    bench->store = mien_store_open(bench->project, TRUE, NULL);
    bench->evaluation = mien_evaluation_new(bench->graph, bench->store, bench->out);
    toy_runs = 0;
}

/* Returns how many times a node ran, exports aside. */
static int run(Bench *bench, const char *node)
{
    start(bench);
    g_autoptr(GError) error = NULL;
    mien_evaluation_run(bench->evaluation, node, NULL, &error);
    g_assert_no_error(error);
    return toy_runs;
}

static void assert_run_fails(Bench *bench, MienErrorCode code, const char *part)
{
    start(bench);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_evaluation_run(bench->evaluation, NULL, NULL, &error));
    g_assert_error(error, MIEN_ERROR, (int)code);
    assert_contains(error->message, part);
}

static float fetch(Bench *bench, const char *node, const char *port, const char *item)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienPose) number = mien_evaluation_fetch(bench->evaluation, node, port, item, NULL, &error);
    g_assert_no_error(error);
    return number->weights[0];
}

static MienState state_of(Bench *bench, const char *node)
{
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(bench->evaluation, node);
    return status->state;
}

static void assert_exported(const char *name, const char *expected)
{
    g_autofree char *path = test_path(name);
    g_autofree char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    g_assert_cmpstr(text, ==, expected);
}

static void test_only_what_changed_runs(Bench *bench, gconstpointer description)
{
    g_assert_cmpint(run(bench, NULL), ==, 3 + 3 + 1);
    assert_exported("out/b.txt", "0.625");
    g_assert_cmpint(run(bench, NULL), ==, 0);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(bench->evaluation, "add");
    g_assert_cmpint(status->cached, ==, 3);
    g_assert_cmpfloat(status->seconds, >, 0);
    g_assert_cmpfloat(status->seconds_spent, ==, 0);
    g_assert_cmpfloat(mien_node_status_figure(status, "b", "sum"), ==, 5);

    g_assert_true(mien_graph_edit(bench->graph, &(MienEdit){MIEN_EDIT_RENAME_NODE, "add", .text = "plus"}, NULL));
    g_assert_true(mien_graph_edit(bench->graph, &(MienEdit){MIEN_EDIT_MOVE_NODE, "plus", .x = 9}, NULL));
    set(bench, "plus.amount", "0");
    g_assert_cmpint(run(bench, NULL), ==, 0);
    set(bench, "plus.amount", "4");
    g_assert_cmpint(run(bench, NULL), ==, 3 + 1);
    assert_exported("out/b.txt", "0.45");
}

static void test_keys_follow_contents_not_paths_or_dates(Bench *bench, gconstpointer description)
{
    run(bench, NULL);
    g_autofree char *folder = test_path("in");
    g_autofree char *moved = test_path("elsewhere");
    g_assert_cmpint(g_rename(folder, moved), ==, 0);
    set(bench, "read.path", moved);
    g_assert_cmpint(run(bench, NULL), ==, 0);

    g_autofree char *path = test_path("elsewhere/a");
    GStatBuf before;
    g_assert_cmpint(g_stat(path, &before), ==, 0);
    g_free(test_write("elsewhere/a", "4"));
    g_assert_cmpint(g_utime(path, &(struct utimbuf){before.st_atime, before.st_mtime}), ==, 0);
    g_assert_cmpint(run(bench, NULL), ==, 1 + 1 + 1);
    assert_exported("out/a.txt", "0.4");
}

static void test_fetching_is_lazy(Bench *bench, gconstpointer description)
{
    start(bench);
    g_assert_cmpfloat(fetch(bench, "add", NULL, "b"), ==, 5);
    g_assert_cmpint(toy_runs, ==, 2);
    g_assert_cmpint(state_of(bench, "add"), ==, MIEN_STATE_STALE);
    g_assert_cmpint(state_of(bench, "share"), ==, MIEN_STATE_UNPLANNED);
    g_assert_cmpfloat(fetch(bench, "share", "total", NULL), ==, 8);

    /* A cached result needs none of its ancestors. */
    MienKey key;
    g_assert_true(mien_evaluation_key(bench->evaluation, "add", NULL, "b", &key));
    g_autoptr(GString) sql = g_string_new("DELETE FROM cache_value WHERE key = x'");
    for (gsize i = 0; i < sizeof key.bytes; i++)
        g_string_append_printf(sql, "%02x", key.bytes[i]);
    test_project_execute(bench->project, g_string_append_c(sql, '\'')->str);
    g_assert_cmpint(run(bench, NULL), ==, 0);
    g_assert_cmpint(state_of(bench, "add"), ==, MIEN_STATE_STALE);
}

static void test_damaged_values_are_computed_again(Bench *bench, gconstpointer description)
{
    run(bench, "add");
    /* Only numbers hold that word, and values this small are stored raw. */
    test_project_execute(bench->project,
                         "UPDATE cache_chunk SET data = zeroblob(length(data)) WHERE instr(data, 'value')");
    g_assert_cmpint(run(bench, NULL), >=, 3 + 3 + 1);
    assert_exported("out/b.txt", "0.625");
}

static void test_exports_are_rewritten_only_when_touched(Bench *bench, gconstpointer description)
{
    run(bench, NULL);
    g_free(test_write("out/a.txt", "9.99"));
    run(bench, NULL);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(bench->evaluation, "write");
    g_assert_cmpint(status->computed, ==, 1);
    g_assert_cmpint(status->cached, ==, 2);
    assert_exported("out/a.txt", "0.25");
}

static void test_exports_stay_in_their_folder(Bench *bench, gconstpointer description)
{
    g_autofree char *absolute = test_path("absolute");
    const char *const folders[] = {"..", "a/../..", absolute};
    for (gsize i = 0; i < G_N_ELEMENTS(folders); i++) {
        set(bench, "write.folder", folders[i]);
        assert_run_fails(bench, MIEN_ERROR_INPUT, "not inside the output folder");
    }
    assert_exported("a.txt", NULL);
}

static void test_one_failure_spares_the_rest(Bench *bench, gconstpointer description)
{
    g_free(test_write("in/a", "-2"));
    assert_run_fails(bench, MIEN_ERROR_INPUT, "add [a]: negative");
    g_assert_cmpint(state_of(bench, "add"), ==, MIEN_STATE_FAILED);
    g_assert_cmpint(state_of(bench, "write"), ==, MIEN_STATE_BLOCKED);
    g_free(test_write("in/a", "2"));
    g_assert_cmpint(run(bench, NULL), ==, 1 + 1 + 1);
}

static void test_warnings_are_remembered(Bench *bench, gconstpointer description)
{
    g_free(test_write("in/a", "0"));
    run(bench, NULL);
    g_assert_cmpint(run(bench, NULL), ==, 0);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(bench->evaluation, "add");
    const MienNote *note = status->notes->pdata[2];
    g_assert_cmpstr(note->warning, ==, "zero");
    g_assert_cmpstr(note->item, ==, "a");
}

static void test_missing_inputs(Bench *bench, gconstpointer description)
{
    set(bench, "read.path", "");
    assert_run_fails(bench, MIEN_ERROR_USAGE, "--set read.path=");
    g_assert_true(
        mien_graph_edit(bench->graph, &(MienEdit){MIEN_EDIT_EXPOSE, "read", "path", "numbers", .flag = TRUE}, NULL));
    g_assert_cmpint(run(bench, NULL), ==, 0);
    g_assert_cmpint(state_of(bench, "write"), ==, MIEN_STATE_RESTING);
    g_assert_true(mien_graph_edit(bench->graph, &(MienEdit){MIEN_EDIT_DISCONNECT, "add", "a"}, NULL));
    assert_run_fails(bench, MIEN_ERROR_GRAPH, "add: Its input “a” is empty");
}

static void test_bypass_hands_the_input_on(Bench *bench, gconstpointer description)
{
    set(bench, "add.amount", "50");
    g_assert_true(mien_graph_edit(bench->graph, &(MienEdit){MIEN_EDIT_BYPASS, "add", .flag = TRUE}, NULL));
    g_assert_cmpint(run(bench, NULL), ==, 3 + 1);
    assert_exported("out/b.txt", "0.625");
    g_assert_cmpint(state_of(bench, "add"), ==, MIEN_STATE_READY);
}

static void test_the_neutral_goes_first(Bench *bench, gconstpointer description)
{
    start(bench);
    g_assert_cmpfloat(fetch(bench, "add", NULL, "b"), ==, 5 + (5 - 1));
    run(bench, NULL);
    g_free(test_write("in/b", "6"));
    g_assert_cmpint(run(bench, "rest"), ==, 1 + 1);
    g_free(test_write("in/neutral", "2"));
    g_assert_cmpint(run(bench, "rest"), ==, 1 + 3);
}

typedef struct {
    Bench *bench;
    GCancellable *cancellable;
} Caller;

static gpointer run_in_thread(gpointer data)
{
    Caller *caller = data;
    GError *error = NULL;
    mien_evaluation_run(caller->bench->evaluation, NULL, caller->cancellable, &error);
    return error;
}

static void test_cancelled_work_is_not_kept(Bench *bench, gconstpointer description)
{
    start(bench);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Caller caller = {bench, cancellable};
    g_atomic_int_set(&toy_waiting, TRUE);
    GThread *thread = g_thread_new("caller", run_in_thread, &caller);
    while (state_of(bench, "wait") != MIEN_STATE_RUNNING)
        g_usleep(1000);
    g_cancellable_cancel(cancellable);
    g_autoptr(GError) error = g_thread_join(thread);
    g_atomic_int_set(&toy_waiting, FALSE);
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_CANCELLED);

    run(bench, NULL);
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(bench->evaluation, "wait");
    g_assert_cmpint(status->computed, ==, 3);
}

static void test_callers_share_the_work(Bench *bench, gconstpointer description)
{
    mien_parallel_set_jobs(4);
    start(bench);
    Caller caller = {bench};
    GThread *threads[4];
    for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("caller", run_in_thread, &caller);
    for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
        g_assert_null(g_thread_join(threads[i]));
    g_assert_cmpint(toy_runs, ==, 3 + 3 + 1);
    mien_parallel_set_jobs(0);
}

static void add(const char *name, const char *graph, void (*test)(Bench *, gconstpointer))
{
    g_autofree char *path = g_strconcat("/evaluation/", name, NULL);
    g_test_add(path, Bench, graph, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    toy_nodes_register();
    add("only-what-changed-runs", CHAIN, test_only_what_changed_runs);
    add("keys-follow-contents-not-paths-or-dates", CHAIN, test_keys_follow_contents_not_paths_or_dates);
    add("fetching-is-lazy", CHAIN, test_fetching_is_lazy);
    add("damaged-values-are-computed-again", CHAIN, test_damaged_values_are_computed_again);
    add("exports-are-rewritten-only-when-touched", CHAIN, test_exports_are_rewritten_only_when_touched);
    add("exports-stay-in-their-folder", CHAIN, test_exports_stay_in_their_folder);
    add("one-failure-spares-the-rest", CHAIN, test_one_failure_spares_the_rest);
    add("warnings-are-remembered", CHAIN, test_warnings_are_remembered);
    add("missing-inputs", CHAIN, test_missing_inputs);
    add("bypass-hands-the-input-on", CHAIN, test_bypass_hands_the_input_on);
    add("callers-share-the-work", CHAIN, test_callers_share_the_work);
    add("the-neutral-goes-first",
        "read:toy-read rest:toy-rest dot:reroute add:toy-add read.numbers>rest.a rest.offset>dot.in read.numbers>add.a "
        "dot.out>add.b",
        test_the_neutral_goes_first);
    add("cancelled-work-is-not-kept", "read:toy-read wait:toy-wait read.numbers>wait.a",
        test_cancelled_work_is_not_kept);
    return g_test_run();
}
