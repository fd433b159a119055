/* Answers the editor's requests for a file. The linker hands them to this file, so that only the tests that are about
 * GTK's chooser have to wait for it. */
#include "tests/ui/harness.h"
#include "ui/common/widgets.h"

typedef void (*Chosen)(gpointer widget, const char *path);

void __real_mien_choose_file(gpointer widget, const MienFileRequest *request, Chosen chosen);
void __wrap_mien_choose_file(gpointer widget, const MienFileRequest *request, Chosen chosen);

static gboolean is_real;
static gpointer asker;
static Chosen answer;
static GtkFileChooserAction action;

void ui_use_real_chooser(void)
{
    is_real = TRUE;
}

void __wrap_mien_choose_file(gpointer widget, const MienFileRequest *request, Chosen chosen)
{
    if (is_real)
        __real_mien_choose_file(widget, request, chosen);
    asker = widget;
    answer = chosen;
    action = request->action;
}

static void answer_real_chooser(const char *path)
{
    ui_wait(GTK_IS_FILE_CHOOSER(ui_top_window()));
    g_autoptr(GtkWindow) chooser = g_object_ref(ui_top_window());
    g_autoptr(GFile) file = g_file_new_for_path(path);
    ui_settle();
    /* The chooser is GTK's, and completes typed paths in its own time, so it is set directly. */
    if (gtk_file_chooser_get_action(GTK_FILE_CHOOSER(chooser)) == GTK_FILE_CHOOSER_ACTION_SAVE)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), path);
    else
        gtk_file_chooser_set_file(GTK_FILE_CHOOSER(chooser), file, NULL);
    for (gint64 start = g_get_monotonic_time();; ui_step(start, FALSE, path)) {
        g_autoptr(GFile) shown = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser));
        if (shown && g_file_equal(shown, file))
            break;
    }
    gtk_dialog_response(GTK_DIALOG(chooser), GTK_RESPONSE_ACCEPT);
    ui_wait(!gtk_widget_get_mapped(GTK_WIDGET(chooser)));
}

void ui_choose_file(const char *path)
{
    ui_wait(asker);
    gpointer widget = g_steal_pointer(&asker);
    g_assert_cmpint(g_file_test(path, G_FILE_TEST_IS_DIR), ==, action == GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER);
    if (is_real)
        answer_real_chooser(path);
    else
        answer(widget, path);
    ui_settle();
}
