/* The farm's dialog, on a real Slurm. */
#include "core/sample/sample-graphs.h"
#include "tests/support/cluster.h"
#include "tests/support/program.h"
#include "tests/ui/harness.h"

static void test_submitting(void)
{
    if (!test_cluster_start())
        return;
    g_autofree char *worker = g_build_filename(g_getenv("MIEN_BUILD_DIR"), "app", "mien-cli", NULL);
    g_setenv("MIEN_WORKER", worker, TRUE);
    MienWindow *window = ui_open(mien_sample_graph("optical-flow", ui_sample_folder(), NULL));
    g_autofree char *path = test_path("work.mien");
    ui_keys("ctrl+s");
    ui_choose_file(path);
    ui_click(ui_find(ui_find(window, ADW_TYPE_SPLIT_BUTTON), GTK_TYPE_MENU_BUTTON));
    ui_click_text("Export on a Farm…");
    ui_click_text("Submit");
    ui_wait(ui_find_text(ui_top_window(), "The job is done, and its results are in the project."));
    assert_runs("test -s out/flow.flo");
    ui_keys("Escape");
    ui_wait(ui_state(window, "flow") == MIEN_STATE_READY);
    test_cluster_stop();
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/farm/submitting", test_submitting);
    return ui_run();
}
