/* The inspector, and what the window does about evaluation: states, errors, changed files, pausing and exporting. */
#include "core/base/file.h"
#include "core/editing/draft.h"
#include "tests/support/toy-nodes.h"
#include "tests/ui/harness.h"
#include "ui/inspector/parameter-row.h"

#include <glib/gstdio.h>

/* The node "read" gets a folder with the numbers 1 and 2. */
static MienWindow *open_reading(const char *description)
{
    g_free(test_write("numbers/neutral", "1"));
    g_free(test_write("numbers/two", "2"));
    g_autofree char *folder = test_path("numbers");
    MienWindow *window = ui_open_toys(description);
    g_autoptr(MienDraft) draft = mien_draft_new(ui_graph(window));
    mien_draft_set_text(draft, MIEN_EDIT_SET_PARAMETER, "read", "path", folder);
    g_assert_true(mien_workspace_commit(mien_window_workspace(window), "Set Path", NULL, draft));
    return window;
}

static double amount_of(MienWindow *window)
{
    return json_object_get_double_member_with_default(mien_graph_node(ui_graph(window), "add")->parameters, "amount",
                                                      0);
}

static double sum_of(MienWindow *window, const char *item)
{
    MienEvaluator *evaluator = mien_workspace_evaluator(mien_window_workspace(window));
    return mien_node_status_figure(mien_evaluator_status(evaluator, "add"), item, "sum");
}

static void test_slider(void)
{
    MienWindow *window = open_reading("read:toy-read add:toy-add read.numbers>add.a");
    ui_select(window, "add");
    GtkWidget *slider = ui_find(ui_find_text(window, "amount"), GTK_TYPE_SCALE);
    double width = gtk_widget_get_width(slider), middle = gtk_widget_get_height(slider) / 2.0;
    ui_drag(slider, (MienPoint){1, middle}, (MienPoint){width / 2, middle}, 1);
    double first = amount_of(window);
    g_assert_cmpfloat_with_epsilon(first, 50, 5);
    ui_drag(slider, (MienPoint){width / 2, middle}, (MienPoint){width + 10, middle}, 1);
    ui_wait(sum_of(window, "two") == 102);
    ui_keys("ctrl+z");
    g_assert_cmpfloat(amount_of(window), ==, first);
    ui_keys("ctrl+z");
    g_assert_cmpfloat(amount_of(window), ==, 0);

    ui_click(ui_find(window, GTK_TYPE_SPIN_BUTTON));
    ui_keys("ctrl+a");
    ui_type("999\n");
    g_assert_cmpfloat(amount_of(window), ==, 100);
    ui_click_text("Reset");
    g_assert_false(json_object_has_member(mien_graph_node(ui_graph(window), "add")->parameters, "amount"));
}

static void test_expose_and_rename(void)
{
    MienWindow *window = open_reading("read:toy-read add:toy-add read.numbers>add.a");
    ui_select(window, "add");
    ui_click_text("Parameter Menu");
    ui_click_text("Expose as Input");
    ui_wait(ADW_IS_MESSAGE_DIALOG(ui_top_window()));
    ui_type("extra\n");
    ui_wait(mien_graph_input(ui_graph(window), "extra"));
    ui_click_text("node-name");
    ui_keys("ctrl+a");
    ui_type("plus\n");
    g_assert_cmpstr(mien_graph_input(ui_graph(window), "extra")->parameter.node, ==, "plus");
    g_assert_cmpstr(mien_workspace_viewed(mien_window_workspace(window)), ==, "plus");
    ui_click_at(ui_canvas(window), (MienPoint){10, 10}, 1, NULL);
    g_assert_nonnull(ui_find_text(ui_find(window, MIEN_TYPE_PARAMETER_ROW), "Extra"));
}

static void test_changed_file_and_log(void)
{
    MienWindow *window = open_reading("read:toy-read add:toy-add rest:toy-rest read.numbers>add.a add.sum>rest.a");
    ui_select(window, "rest");
    ui_wait(ui_state(window, "rest") == MIEN_STATE_READY);
    ui_keys("ctrl+p");
    g_free(test_write("numbers/two", "-2"));
    ui_wait(ui_state(window, "rest") == MIEN_STATE_STALE);
    g_assert_cmpint(ui_state(window, "read"), ==, MIEN_STATE_STALE);

    ui_keys("ctrl+p");
    ui_wait(ui_state(window, "add") == MIEN_STATE_FAILED && ui_find_text(window, "“Add” needs your attention."));
    ui_keys("ctrl+l");
    ui_click(ui_find_text(ui_find(window, GTK_TYPE_POPOVER), "Add"));
    g_assert_cmpstr(mien_workspace_selection(mien_window_workspace(window))[0], ==, "add");
}

static void test_relink(void)
{
    MienWindow *window = open_reading("read:toy-read");
    ui_select(window, "read");
    ui_wait(ui_state(window, "read") == MIEN_STATE_READY);
    int runs = g_atomic_int_get(&toy_runs);
    g_autofree char *before = test_path("numbers"), *after = test_path("elsewhere/numbers");
    g_assert_cmpint(g_rename(before, after), ==, 0);
    ui_click_text("Relink…");
    ui_choose_file(after);
    ui_wait(ui_state(window, "read") == MIEN_STATE_READY && !ui_find_text(window, "Relink…"));
    g_assert_cmpint(g_atomic_int_get(&toy_runs), ==, runs);
}

static void test_export(void)
{
    MienWindow *window =
        open_reading("read:toy-read wait:toy-wait write:toy-write read.numbers>wait.a wait.same>write.a");
    MienEvaluator *evaluator = mien_workspace_evaluator(mien_window_workspace(window));
    g_autofree char *folder = test_path("out"), *written = test_path("out/two.txt");
    g_atomic_int_set(&toy_waiting, TRUE);
    ui_click_text("Export");
    ui_choose_file(folder);
    ui_wait(ui_state(window, "wait") == MIEN_STATE_RUNNING);

    /* The window still answers, and a move leaves the work alone. */
    MienEvaluation *evaluation = mien_evaluator_evaluation(evaluator);
    MienPoint title = ui_card_point(window, "read");
    ui_drag(ui_canvas(window), title, (MienPoint){title.x, title.y + 30}, 1);
    g_assert_cmpfloat(mien_graph_node(ui_graph(window), "read")->y, >, 0);
    g_assert_true(mien_evaluator_evaluation(evaluator) == evaluation);

    ui_click_text("Stop Exporting");
    ui_wait(!mien_evaluator_exporting(evaluator));
    g_atomic_int_set(&toy_waiting, FALSE);
    ui_select(window, "write");
    ui_wait(ui_state(window, "wait") == MIEN_STATE_READY);
    g_assert_false(g_file_test(written, G_FILE_TEST_EXISTS));
    ui_keys("ctrl+e");
    ui_wait(ui_find_text(window, "Exported into “out”."));
    g_assert_true(g_file_test(written, G_FILE_TEST_EXISTS));
}

static void test_cache(void)
{
    MienWindow *window = open_reading("read:toy-read");
    MienDocument *document = mien_workspace_document(mien_window_workspace(window));
    ui_select(window, "read");
    ui_wait(ui_state(window, "read") == MIEN_STATE_READY);
    ui_click_text("Main Menu");
    ui_click_text("Cache…");
    ui_click_text("Clear");
    ui_wait(ui_state(window, "read") == MIEN_STATE_STALE);
    ui_click(ui_find(ui_top_window(), GTK_TYPE_TEXT));
    ui_keys("ctrl+a");
    ui_type("2\n");
    g_assert_cmpuint(mien_store_cache_limit(mien_document_store(document)), ==, G_GUINT64_CONSTANT(2) << 30);
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/evaluating/slider", test_slider);
    ui_add_test("/evaluating/expose-and-rename", test_expose_and_rename);
    ui_add_test("/evaluating/changed-file-and-log", test_changed_file_and_log);
    ui_add_test("/evaluating/relink", test_relink);
    ui_add_test("/evaluating/export", test_export);
    ui_add_test("/evaluating/cache", test_cache);
    return ui_run();
}
