/* Starting, saving, closing and recovering. */
#include "core/graph/templates.h"
#include "tests/ui/harness.h"

static MienDocument *document_of(MienWindow *window)
{
    return mien_workspace_document(mien_window_workspace(window));
}

static void on_clipboard_read(GObject *clipboard, GAsyncResult *result, gpointer text)
{
    *(char **)text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
}

static void test_template(void)
{
    g_autofree char *take = g_build_filename(ui_sample_folder(), "take.trc", NULL);
    MienWindow *window = ui_open_welcome();
    ui_click_text("Solve Mocap");
    ui_click_text("Use Sample");
    g_assert_false(gtk_widget_is_sensitive(ui_find_text(ui_top_window(), "Start")));
    ui_click(ui_find_text(gtk_widget_get_next_sibling(ui_find_text(ui_top_window(), "path")), "Choose a File"));
    ui_choose_file(take);
    ui_click_text("Start");
    g_assert_cmpstr(mien_workspace_viewed(mien_window_workspace(window)), ==, "performance");

    ui_keys("ctrl+shift+c");
    g_autofree char *command = NULL;
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(window)), NULL, on_clipboard_read, &command);
    ui_wait(command);
    assert_contains(command, "mien-cli run solve-mocap --set rig=");
    assert_contains(command, take);

    ui_click_text("Main Menu");
    ui_click_text("Save as Template…");
    ui_wait(ADW_IS_MESSAGE_DIALOG(ui_top_window()));
    ui_type("Takes & <More>\n");
    ui_wait(ui_top_window() == GTK_WINDOW(window));
    g_autoptr(MienGraph) saved = mien_template_load("takes-more", NULL);
    g_assert_nonnull(saved);
    g_assert_nonnull(ui_find_text(ui_open_welcome(), "Takes & <More>"));
}

static void test_closing(void)
{
    MienWindow *window = ui_open_toys("read:toy-read");
    g_autofree char *typed = test_path("work"), *path = test_path("work.mien");
    ui_keys("Right b ctrl+w");
    ui_click_text("Cancel");
    g_assert_true(ui_top_window() == GTK_WINDOW(window));
    ui_keys("ctrl+w");
    ui_click_text("Save Changes?");
    ui_keys("Return");
    ui_choose_file(typed);
    ui_wait(!ui_top_window());

    MienWindow *again = ui_open_welcome();
    ui_click_text("work.mien");
    g_assert_cmpstr(mien_document_path(document_of(again)), ==, path);
    g_assert_true(mien_graph_node(ui_graph(again), "read")->bypassed);
    ui_keys("Right b ctrl+s");
    g_assert_false(mien_document_modified(document_of(again)));

    /* A closed window keeps neither its file nor its memory. */
    gpointer document = document_of(again);
    g_object_add_weak_pointer(document, &document);
    ui_keys("b ctrl+w");
    ui_click_text("Discard");
    ui_wait(!document);
}

static int count_copies(void)
{
    g_autofree char *path = g_build_filename(g_get_user_data_dir(), "mien", "recovery", NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    int count = 0;
    for (const char *name; folder && (name = g_dir_read_name(folder));)
        count += g_str_has_suffix(name, ".miengraph");
    return count;
}

/* The real program is killed with an edit unsaved. */
static void test_crash(void)
{
    g_autofree char *path = test_write("crash.miengraph", "{\"format\": \"miengraph\", \"version\": 1}");
    g_autofree char *program = g_build_filename(g_getenv("MIEN_BUILD_DIR"), "app", "mien", NULL);
    g_autoptr(GSubprocess) editor = g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, NULL, program, path, NULL);
    ui_keys_elsewhere("crash.miengraph", "shift+b");
    ui_wait(count_copies() == 1);
    g_assert_null(ui_find_text(ui_open_welcome(), "Unsaved Work to Recover"));
    g_subprocess_force_exit(editor);
    g_assert_true(g_subprocess_wait(editor, NULL, NULL));

    MienWindow *window = ui_open_welcome();
    ui_click_text("crash.miengraph");
    g_assert_cmpstr(mien_document_path(document_of(window)), ==, path);
    g_assert_nonnull(mien_diagram_card(mien_workspace_diagram(mien_window_workspace(window)), "backdrop.1"));
    g_assert_true(mien_document_modified(document_of(window)));
    ui_keys("ctrl+s");
    g_assert_cmpint(count_copies(), ==, 0);
}

static void test_help(void)
{
    MienWindow *window = ui_open(NULL);
    ui_keys("ctrl+question");
    ui_wait(GTK_IS_SHORTCUTS_WINDOW(ui_top_window()));
    ui_keys("Escape");
    ui_wait(ui_top_window() == GTK_WINDOW(window));
    ui_click_text("Main Menu");
    ui_click_text("About Mien");
    ui_wait(ADW_IS_ABOUT_WINDOW(ui_top_window()));
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/documents/crash", test_crash);
    ui_add_test("/documents/template", test_template);
    ui_add_test("/documents/closing", test_closing);
    ui_add_test("/documents/help", test_help);
    return ui_run();
}
