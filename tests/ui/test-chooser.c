/* Opening and saving through GTK's own file chooser. */
#include "tests/ui/harness.h"

static void test_refused_file(void)
{
    g_autofree char *path = test_write("broken.mien", "not a project");
    MienWindow *window = ui_open_welcome();
    ui_keys("ctrl+o");
    ui_choose_file(path);
    ui_wait(ADW_IS_MESSAGE_DIALOG(ui_top_window()));
    assert_contains(adw_message_dialog_get_body(ADW_MESSAGE_DIALOG(ui_top_window())), "broken.mien");
    g_assert_null(mien_window_workspace(window));
}

static void test_save_as_graph(void)
{
    g_autofree char *path = test_path("plain.miengraph"), *text = NULL;
    ui_open_toys("read:toy-read");
    ui_keys("ctrl+shift+s");
    ui_choose_file(path);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    assert_contains(text, "toy-read");
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_use_real_chooser();
    ui_add_test("/chooser/refused-file", test_refused_file);
    ui_add_test("/chooser/save-as-graph", test_save_as_graph);
    return ui_run();
}
