#include "tests/ui/harness.h"

#include "core/base/file.h"
#include "core/editing/picking.h"
#include "core/editing/sample-project.h"
#include "core/graph/registry.h"
#include "tests/support/program.h"
#include "tests/support/toy-nodes.h"
#include "ui/application.h"
#include "ui/canvas/canvas.h"

#include <gdk/x11/gdkx.h>
#include <signal.h>
#include <sys/prctl.h>

#define PATIENCE_SECONDS 180
#define EXIT_SKIPPED 77

/* Well clear of the displays that people log in on. */
#define FIRST_DISPLAY 80
#define DISPLAY_COUNT 10

static GSubprocess *server;
static MienApplication *application;
static char *sample_folder;

static void die_with_parent(gpointer unused)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

/* Xvfb prints its number once it listens, and ends at once if the display is taken. */
static gboolean start_server(int number)
{
    g_autofree char *display = g_strdup_printf(":%d", number);
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
    g_subprocess_launcher_set_child_setup(launcher, die_with_parent, NULL, NULL);
    g_setenv("DISPLAY", display, TRUE);
    g_clear_object(&server);
    server = g_subprocess_launcher_spawn(launcher, NULL, "Xvfb", display, "-displayfd", "1", "-screen", "0",
                                         "1366x768x24", "-nolisten", "tcp", "-noreset", "-r", NULL);
    g_autoptr(GDataInputStream) output = g_data_input_stream_new(g_subprocess_get_stdout_pipe(server));
    g_autofree char *line = g_data_input_stream_read_line(output, NULL, NULL, NULL);
    return line != NULL;
}

void ui_init(int *argc, char ***argv)
{
    g_autofree char *xvfb = g_find_program_in_path("Xvfb"), *xdotool = g_find_program_in_path("xdotool");
    if (!xvfb || !xdotool) {
        g_print("1..0 # SKIP the editor's tests need Xvfb and xdotool\n");
        exit(EXIT_SKIPPED);
    }
    /* Nothing of the user's own desktop is used or disturbed. */
    static const char *const settings[][2] = {
        {"GDK_BACKEND", "x11"},
        {"GDK_SCALE", "1"},
        {"GSETTINGS_BACKEND", "memory"},
        {"GIO_USE_VFS", "local"},
        {"GTK_A11Y", "none"},
        {"GTK_IM_MODULE", "simple"},
        {"GIO_USE_VOLUME_MONITOR", "unix"},
        {"DBUS_SESSION_BUS_ADDRESS", "disabled:"},
        {"ADW_DISABLE_PORTAL", "1"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(settings); i++)
        g_setenv(settings[i][0], settings[i][1], TRUE);
    test_init(argc, argv);
    int number = FIRST_DISPLAY;
    while (!start_server(number))
        g_assert_cmpint(++number, <, FIRST_DISPLAY + DISPLAY_COUNT);
    g_assert_cmpint(g_mkdir_with_parents(g_get_user_data_dir(), 0700), ==, 0);

    application = mien_application_new();
    g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-cursor-blink", FALSE, NULL);
}

static gboolean wake(gpointer unused)
{
    return G_SOURCE_CONTINUE;
}

gboolean ui_step(gint64 start, gboolean met, const char *awaited)
{
    if (met)
        return FALSE;
    if (g_get_monotonic_time() - start > PATIENCE_SECONDS * G_USEC_PER_SEC)
        g_error("gave up waiting at %s", awaited);
    /* A condition may come true on another thread, or on the disk, with no event to say so. */
    guint timeout = g_timeout_add(10, wake, NULL);
    g_main_context_iteration(NULL, TRUE);
    g_source_remove(timeout);
    return TRUE;
}

static void raise_flag(gpointer flag)
{
    *(gboolean *)flag = TRUE;
}

static void wait_for_frame(GtkWidget *window)
{
    g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(window));
    gboolean painted = FALSE;
    g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(raise_flag), &painted);
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    ui_wait(painted || !gtk_widget_get_mapped(window));
    g_signal_handlers_disconnect_by_data(clock, &painted);
}

void ui_settle(void)
{
    gboolean handled = FALSE;
    gdk_display_sync(gdk_display_get_default());
    g_source_set_priority(g_main_context_find_source_by_id(NULL, g_idle_add_once(raise_flag, &handled)),
                          G_PRIORITY_HIGH_IDLE);
    ui_wait(handled);
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (gtk_widget_get_mapped(window))
            wait_for_frame(window);
    }
}

static void count_down(gpointer count, GObject *gone)
{
    --*(int *)count;
}

static void count_widgets(GtkWidget *widget, int *count)
{
    if (g_str_has_prefix(G_OBJECT_TYPE_NAME(widget), "Mien")) {
        ++*count;
        g_object_weak_ref(G_OBJECT(widget), count_down, count);
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child; child = gtk_widget_get_next_sibling(child))
        count_widgets(child, count);
}

/* Waits until all of Mien's widgets are freed. A pane lives until its last picture is drawn, and the program must not
 * exit under the thread that draws it. */
static void destroy_windows(void)
{
    int alive = 0;
    for (GListModel *windows = gtk_window_get_toplevels(); g_list_model_get_n_items(windows) > 0;) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, g_list_model_get_n_items(windows) - 1);
        count_widgets(GTK_WIDGET(window), &alive);
        gtk_window_destroy(window);
    }
    ui_wait(alive == 0);
    ui_settle();
}

/* GTK 4.8 leaks a little, by the timing of events, in places that no suppression can tell from Mien's own. Instead,
 * destroy_windows() checks after every test that Mien's widgets are freed. */
int __lsan_is_turned_off(void);
int __lsan_is_turned_off(void)
{
    return TRUE;
}

static void run_test(gconstpointer test)
{
    ((void (*)(void))test)();
    destroy_windows();
}

void ui_add_test(const char *path, void (*test)(void))
{
    g_test_add_data_func(path, (gconstpointer)test, run_test);
}

void ui_end(void)
{
    destroy_windows();
    g_free(sample_folder);
    gdk_display_close(gdk_display_get_default());
    g_subprocess_send_signal(server, SIGTERM);
    g_subprocess_wait(server, NULL, NULL);
}

int ui_run(void)
{
    int status = g_test_run();
    ui_end();
    return status;
}

MienWindow *ui_open_welcome(void)
{
    MienWindow *window = mien_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    ui_wait(gtk_widget_get_width(GTK_WIDGET(window)) > 0);
    ui_settle();
    return window;
}

MienWindow *ui_open(MienGraph *graph)
{
    g_autoptr(MienDocument) document = mien_document_new(graph, NULL);
    MienWindow *window = mien_window_show_document(mien_window_new(GTK_APPLICATION(application)), document);
    ui_wait(gtk_widget_get_width(ui_canvas(window)) > 0);
    ui_settle();
    return window;
}

MienWindow *ui_open_toys(const char *description)
{
    if (!mien_registry_find("toy-read"))
        toy_nodes_register();
    MienGraph *graph = toy_graph(description);
    for (guint i = 0; i < graph->nodes->len; i++) {
        guint row = i / 3, column = i % 3;
        const char *name = ((MienNode *)graph->nodes->pdata[i])->name;
        mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_MOVE_NODE, name, .x = 400.0 * column, .y = 200.0 * row}, NULL);
    }
    return ui_open(graph);
}

const char *ui_sample_folder(void)
{
    if (sample_folder)
        return sample_folder;
    g_autofree char *project = mien_sample_project_path();
    sample_folder = mien_path_folder(project);
    if (g_file_test(project, G_FILE_TEST_EXISTS))
        return sample_folder;
    g_assert_true(mien_folder_make_for(project, NULL));
    test_copy_sample(sample_folder);
    assert_runs("mien-cli convert '%s/scan-to-rig.miengraph' '%s'", sample_folder, project);
    return sample_folder;
}

GtkWindow *ui_top_window(void)
{
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = g_list_model_get_n_items(windows); i-- > 0;) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, i);
        if (gtk_widget_get_mapped(GTK_WIDGET(window)))
            return window;
    }
    return NULL;
}

static gboolean has_text(GtkWidget *widget, const char *text)
{
    return (GTK_IS_LABEL(widget) && strcmp(gtk_label_get_text(GTK_LABEL(widget)), text) == 0) ||
           g_strcmp0(gtk_widget_get_tooltip_text(widget), text) == 0 || strcmp(gtk_widget_get_name(widget), text) == 0;
}

static GtkWidget *find(GtkWidget *widget, GType type, const char *text)
{
    if (!widget || !gtk_widget_get_mapped(widget))
        return NULL;
    GtkWidget *found = g_type_is_a(G_OBJECT_TYPE(widget), type) && (!text || has_text(widget, text)) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find(child, type, text);
    return found;
}

gpointer ui_find(gpointer root, GType type)
{
    return find(root, type, NULL);
}

gpointer ui_find_text(gpointer root, const char *text)
{
    return find(root, GTK_TYPE_WIDGET, text);
}

static void on_sent(GObject *process, GAsyncResult *result, gpointer sent)
{
    g_assert_true(g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, NULL));
    raise_flag(sent);
}

/* `last` is one more argument, which may hold spaces, or NULL. */
G_GNUC_PRINTF(2, 3) static void xdotool(const char *last, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_auto(GStrv) words = g_strsplit(command, " ", -1);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, "xdotool");
    g_strv_builder_addv(builder, (const char **)words);
    g_strv_builder_add_many(builder, last, NULL);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    /* Inherited descriptors let GLib spawn without forking, which is slow in a sanitised process. */
    g_autoptr(GSubprocess) process = g_subprocess_newv(
        (const char *const *)argv, G_SUBPROCESS_FLAGS_INHERIT_FDS | G_SUBPROCESS_FLAGS_SEARCH_PATH_FROM_ENVP, NULL);
    gboolean sent = FALSE;
    g_subprocess_wait_check_async(process, NULL, on_sent, &sent);
    ui_wait(sent);
    ui_settle();
}

static gulong x_window_of(gpointer widget)
{
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    return gdk_x11_surface_get_xid(gtk_native_get_surface(gtk_widget_get_native(widget)));
    G_GNUC_END_IGNORE_DEPRECATIONS
}

/* There is no window manager to do it. */
static void focus_top_window(void)
{
    GtkWindow *window = ui_top_window();
    if (!gtk_window_is_active(window))
        xdotool(NULL, "windowfocus %lu", x_window_of(window));
}

void ui_move(gpointer widget, MienPoint point)
{
    GtkNative *native = gtk_widget_get_native(widget);
    graphene_point_t inside;
    double left, top;
    g_assert_true(gtk_widget_compute_point(widget, GTK_WIDGET(native),
                                           &GRAPHENE_POINT_INIT((float)point.x, (float)point.y), &inside));
    gtk_native_get_surface_transform(native, &left, &top);
    xdotool(NULL, "mousemove --window %lu -- %.0f %.0f", x_window_of(widget), left + inside.x, top + inside.y);
}

void ui_press(int button)
{
    xdotool(NULL, "mousedown %d", button);
}

void ui_release(int button)
{
    xdotool(NULL, "mouseup %d", button);
}

void ui_click_at(gpointer widget, MienPoint point, int button, const char *keys)
{
    focus_top_window();
    ui_move(widget, point);
    if (keys)
        xdotool(NULL, "keydown %s click --delay 0 %d keyup %s", keys, button, keys);
    else
        xdotool(NULL, "click --delay 0 %d", button);
}

void ui_double_click_at(gpointer widget, MienPoint point)
{
    ui_move(widget, point);
    /* GTK miscounts a double click that comes too soon after another click. */
    int milliseconds;
    g_object_get(gtk_settings_get_default(), "gtk-double-click-time", &milliseconds, NULL);
    gint64 end = g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
    ui_wait(g_get_monotonic_time() > end);
    xdotool(NULL, "click --repeat 2 --delay 1 1");
}

void ui_drag(gpointer widget, MienPoint from, MienPoint to, int button)
{
    focus_top_window();
    ui_move(widget, from);
    ui_press(button);
    ui_move(widget, (MienPoint){(from.x + to.x) / 2, (from.y + to.y) / 2});
    ui_move(widget, to);
    ui_release(button);
}

void ui_click(gpointer widget)
{
    g_assert_nonnull(widget);
    ui_wait(gtk_widget_get_width(widget) > 0);
    ui_click_at(widget, (MienPoint){gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0}, 1, NULL);
}

void ui_click_text(const char *text)
{
    for (gint64 start = g_get_monotonic_time(); !ui_find_text(ui_top_window(), text);)
        ui_step(start, FALSE, text);
    ui_settle();
    ui_click(ui_find_text(ui_top_window(), text));
}

void ui_keys(const char *keys)
{
    g_auto(GStrv) names = g_strsplit(keys, " ", -1);
    for (int i = 0; names[i]; i++) {
        focus_top_window();
        xdotool(NULL, "key --delay 0 %s", names[i]);
    }
}

void ui_type(const char *text)
{
    focus_top_window();
    g_autofree char *line = g_strndup(text, strcspn(text, "\n"));
    xdotool(line, "type --delay 0 --");
    if (g_str_has_suffix(text, "\n"))
        ui_keys("Return");
}

void ui_keys_elsewhere(const char *title, const char *key)
{
    xdotool(NULL, "search --sync --onlyvisible --name %s windowfocus --sync key --window 0 %s", title, key);
}

GtkWidget *ui_canvas(MienWindow *window)
{
    ui_wait(ui_find(window, MIEN_TYPE_CANVAS));
    return ui_find(window, MIEN_TYPE_CANVAS);
}

static const MienCard *find_card(MienWindow *window, const char *name)
{
    const MienCard *card = mien_diagram_card(mien_workspace_diagram(mien_window_workspace(window)), name);
    if (!card)
        g_error("the canvas shows no card “%s”", name);
    return card;
}

MienPoint ui_card_point(MienWindow *window, const char *name)
{
    MienRectangle bounds = find_card(window, name)->bounds;
    bounds.height = MIN(bounds.height, MIEN_BACKDROP_HEADER);
    return mien_canvas_to_widget(MIEN_CANVAS(ui_canvas(window)), mien_rectangle_centre(bounds));
}

MienPoint ui_socket_point(MienWindow *window, const char *card, const char *port, gboolean is_input)
{
    const GPtrArray *sockets = is_input ? find_card(window, card)->inputs : find_card(window, card)->outputs;
    for (guint i = 0; i < sockets->len; i++)
        if (strcmp(((MienSocket *)sockets->pdata[i])->port, port) == 0)
            return mien_canvas_to_widget(MIEN_CANVAS(ui_canvas(window)), mien_socket_point(sockets->pdata[i]));
    g_error("“%s” has no socket “%s”", card, port);
}

const MienGraph *ui_graph(MienWindow *window)
{
    return mien_workspace_graph(mien_window_workspace(window));
}

void ui_select(MienWindow *window, const char *name)
{
    ui_click_at(ui_canvas(window), ui_card_point(window, name), 1, NULL);
}

MienState ui_state(MienWindow *window, const char *node)
{
    const MienNodeStatus *status = mien_evaluator_status(mien_workspace_evaluator(mien_window_workspace(window)), node);
    return status ? status->state : MIEN_STATE_UNPLANNED;
}
