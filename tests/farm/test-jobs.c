/* Farm jobs, with this program as the manager and as every worker. */
#include "core/base/file.h"
#include "core/farm/submit.h"
#include "core/farm/worker.h"
#include "tests/support/program.h"
#include "tests/support/support.h"
#include "tests/support/toy-nodes.h"

typedef struct {
    MienGraph *graph;
    MienStore *project;
    MienJob *job;
    char *folder, *out;
} Farm;

static void set_up(Farm *farm, gconstpointer unused)
{
    g_free(test_write("in/a", "2"));
    g_free(test_write("in/$(b) '\"", "5"));
    g_free(test_write("in/neutral", "1"));
    g_autofree char *inputs = test_path("in"), *project = test_path("p.mien");
    *farm = (Farm){toy_graph("write:toy-write read:toy-read rest:toy-rest add:toy-add read.numbers>rest.a "
                             "rest.offset>add.a add.sum>write.a"),
                   mien_store_open(project, TRUE, NULL), NULL, test_path("p.mien.farm"), test_path("out")};
    g_assert_true(mien_graph_assign(farm->graph, "read.path", inputs, NULL));
}

static void tear_down(Farm *farm, gconstpointer unused)
{
    mien_graph_free(farm->graph);
    mien_store_unref(farm->project);
    g_clear_pointer(&farm->job, mien_job_free);
    g_free(farm->folder);
    g_free(farm->out);
}

static gboolean submit(Farm *farm, GError **error)
{
    g_autoptr(MienJob) job = mien_job_new(farm->folder, NULL, farm->out, &(MienJobNeeds){0}, FALSE);
    if (!mien_job_submit(job, farm->graph, farm->project, NULL, error))
        return FALSE;
    g_clear_pointer(&farm->job, mien_job_free);
    farm->job = mien_job_read(farm->folder, error);
    return TRUE;
}

static void assert_steps(Farm *farm, const char *expected)
{
    g_assert_true(submit(farm, NULL));
    g_autoptr(GString) steps = g_string_new(NULL);
    for (guint s = 0; s < farm->job->steps->len; s++) {
        const MienStep *step = farm->job->steps->pdata[s];
        g_string_append_printf(steps, "%s%s×%u", s ? " " : "", step->node, step->items->len);
        for (guint i = 0; i < step->after->len; i++)
            g_string_append_printf(steps, "<%d", g_array_index(step->after, int, i));
    }
    g_assert_cmpstr(steps->str, ==, expected);
}

static MienJobStanding *work(Farm *farm)
{
    toy_runs = 0;
    for (guint step = 0; step < farm->job->steps->len; step++)
        for (int part = 0; part < mien_step_part_count(farm->job->steps->pdata[step]); part++)
            mien_job_work(farm->job, (int)step, part, NULL, NULL);
    return mien_job_standing(farm->folder, NULL);
}

static int run_locally(Farm *farm, const char *node)
{
    toy_runs = 0;
    g_autoptr(MienEvaluation) evaluation = mien_evaluation_new(farm->graph, farm->project, farm->out);
    g_assert_true(mien_evaluation_run(evaluation, node, NULL, NULL));
    return toy_runs;
}

static void test_results_reach_the_project_only_by_collecting(Farm *farm, gconstpointer unused)
{
    assert_steps(farm, "read×3 rest×1<0 rest×2<1<0 add×3<1<2 write×3<3");
    g_autoptr(MienJobStanding) standing = work(farm);
    g_assert_cmpint(standing->whole.items[MIEN_PART_DONE], ==, 12);
    g_assert_cmpint(toy_runs, ==, 9);
    assert_runs("grep -qx 1 out/a.txt");
    g_assert_cmpuint(mien_store_cache_size(farm->project), ==, 0);
    g_assert_true(mien_job_collect(standing, farm->project, NULL, NULL));
    g_assert_cmpint(run_locally(farm, NULL), ==, 0);
    assert_runs("rmdir p.mien.farm/results");
    assert_steps(farm, "");
}

static void test_cached_work_is_supplied_and_not_repeated(Farm *farm, gconstpointer unused)
{
    run_locally(farm, "rest");
    assert_steps(farm, "add×3 write×3<0");
    mien_job_standing_free(work(farm));
    g_assert_cmpint(toy_runs, ==, 3);
}

static void test_damaged_results_are_computed_again(Farm *farm, gconstpointer unused)
{
    run_locally(farm, "rest");
    g_assert_true(submit(farm, NULL));
    /* Only numbers hold that word, and values this small are stored raw. */
    assert_runs("sh -c 'truncate -s 30 $(grep -l value p.mien.farm/results/*)'");
    g_autoptr(MienJobStanding) standing = work(farm);
    g_assert_cmpint(mien_tally_state(&standing->whole), ==, MIEN_PART_DONE);
    g_assert_cmpint(toy_runs, >, 3);
    assert_runs("grep -qx 1 out/a.txt");
}

static void test_only_what_failed_is_submitted_again(Farm *farm, gconstpointer unused)
{
    g_free(test_write("in/a", "0"));
    g_assert_true(submit(farm, NULL));
    g_autoptr(MienJobStanding) standing = work(farm);
    g_assert_cmpint(standing->whole.items[MIEN_PART_FAILED], ==, 1);
    g_assert_cmpint(standing->whole.items[MIEN_PART_BLOCKED], ==, 1);
    g_assert_cmpstr(standing->errors->pdata[0], ==, "add [a]: negative");
    assert_steps(farm, "add×1 write×1<0");
}

static void test_an_input_that_changes_is_noticed(Farm *farm, gconstpointer unused)
{
    g_assert_true(submit(farm, NULL));
    g_free(test_write("in/a", "3"));
    g_autoptr(MienJobStanding) standing = work(farm);
    assert_contains((char *)standing->errors->pdata[0], "read [a]: An input has changed");
    assert_runs("test ! -e out/a.txt");
}

static void test_a_job_under_way_must_be_cancelled_first(Farm *farm, gconstpointer unused)
{
    g_assert_true(submit(farm, NULL) && mien_job_work(farm->job, 0, 0, NULL, NULL));
    g_autoptr(GError) error = NULL;
    g_assert_false(submit(farm, &error));
    assert_contains(error->message, "has not ended");
    g_assert_true(mien_job_cancel(farm->job, NULL));
    toy_runs = 0;
    g_assert_false(mien_job_work(farm->job, 0, 1, NULL, NULL));
    g_assert_cmpint(toy_runs, ==, 0);
    assert_steps(farm, "read×2 rest×1 rest×2<1<0 add×3<1<2 write×3<3");
}

static void test_parts_hold_every_item_once(void)
{
    MienStep *step = mien_step_new("frames");
    for (int count = 1; count < 5000; count += 37) {
        while ((int)step->items->len < count)
            g_array_append_val(step->items, (MienStepItem){0});
        g_assert_cmpint(mien_step_part_count(step), <=, 1000);
        for (int part = 0; part < mien_step_part_count(step); part++)
            g_assert_cmpint(mien_step_first_item(step, part), <, mien_step_first_item(step, part + 1));
        g_assert_cmpint(mien_step_first_item(step, mien_step_part_count(step)), ==, count);
    }
    mien_step_free(step);
}

static void add(const char *path, void (*test)(Farm *, gconstpointer))
{
    g_test_add(path, Farm, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    toy_nodes_register();
    add("/jobs/results-reach-the-project-only-by-collecting", test_results_reach_the_project_only_by_collecting);
    add("/jobs/cached-work-is-supplied-and-not-repeated", test_cached_work_is_supplied_and_not_repeated);
    add("/jobs/damaged-results-are-computed-again", test_damaged_results_are_computed_again);
    add("/jobs/only-what-failed-is-submitted-again", test_only_what_failed_is_submitted_again);
    add("/jobs/an-input-that-changes-is-noticed", test_an_input_that_changes_is_noticed);
    add("/jobs/a-job-under-way-must-be-cancelled-first", test_a_job_under_way_must_be_cancelled_first);
    g_test_add_func("/jobs/parts-hold-every-item-once", test_parts_hold_every_item_once);
    return g_test_run();
}
