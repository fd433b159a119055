/* The canvas, under pointer and keys. */
#include "core/base/json.h"
#include "tests/ui/harness.h"
#include "ui/canvas/canvas.h"
#include "ui/canvas/search.h"

static const MienPoint empty_corner = {12, 12};

static const char *source_of(MienWindow *window, const char *node, const char *port)
{
    const MienWire *wire = mien_graph_wire_into(ui_graph(window), node, port);
    return wire ? wire->from.node : NULL;
}

static void assert_selection(MienWindow *window, const char *expected)
{
    g_autofree char *names = g_strjoinv(" ", (GStrv)mien_workspace_selection(mien_window_workspace(window)));
    g_assert_cmpstr(names, ==, expected);
}

static void test_wires(void)
{
    MienWindow *window = ui_open_toys("read:toy-read add:toy-add mesh:toy-mesh");
    GtkWidget *canvas = ui_canvas(window);
    MienPoint output = ui_socket_point(window, "read", "numbers", FALSE);
    ui_drag(canvas, output, ui_card_point(window, "add"), 1);
    g_assert_cmpstr(source_of(window, "add", "a"), ==, "read");

    ui_drag(canvas, ui_socket_point(window, "add", "a", TRUE), ui_socket_point(window, "add", "b", TRUE), 1);
    g_assert_null(source_of(window, "add", "a"));
    g_assert_cmpstr(source_of(window, "add", "b"), ==, "read");

    ui_drag(canvas, output, ui_socket_point(window, "mesh", "mesh", TRUE), 1);
    g_assert_null(source_of(window, "mesh", "mesh"));
    ui_wait(ui_find_text(window, "The input “Mesh” needs the type “mesh”, but this wire carries “pose”."));

    ui_drag(canvas, ui_socket_point(window, "add", "b", TRUE), empty_corner, 1);
    g_assert_cmpuint(ui_graph(window)->wires->len, ==, 0);
    ui_keys("ctrl+z ctrl+z");
    g_assert_cmpstr(source_of(window, "add", "a"), ==, "read");
}

static void test_search(void)
{
    MienWindow *window = ui_open_toys("read:toy-read");
    MienPoint output = ui_socket_point(window, "read", "numbers", FALSE);
    ui_drag(ui_canvas(window), output, (MienPoint){output.x + 150, output.y}, 1);
    ui_wait(ui_find(window, MIEN_TYPE_SEARCH));
    g_assert_nonnull(ui_find_text(ui_find(window, MIEN_TYPE_SEARCH), "Share"));
    g_assert_null(ui_find_text(ui_find(window, MIEN_TYPE_SEARCH), "Locator Solve"));
    ui_type("shr\n");
    g_assert_cmpstr(source_of(window, "toy-share", "all"), ==, "read");

    ui_move(ui_canvas(window), (MienPoint){150, 60});
    ui_keys("shift+a");
    ui_type("losol\n");
    assert_selection(window, "locator-solve");
    ui_keys("Tab Escape");
    g_assert_null(ui_find(window, MIEN_TYPE_SEARCH));
    g_assert_cmpuint(ui_graph(window)->nodes->len, ==, 3);
}

static void test_insert_and_dissolve(void)
{
    MienWindow *window = ui_open_toys("read:toy-read add:toy-add write:toy-write rest:toy-rest read.numbers>add.a "
                                      "add.sum>write.a");
    MienPoint from = ui_socket_point(window, "add", "sum", FALSE), to = ui_socket_point(window, "write", "a", TRUE);
    ui_drag(ui_canvas(window), ui_card_point(window, "rest"), (MienPoint){(from.x + to.x) / 2, from.y - 10}, 1);
    g_assert_cmpstr(source_of(window, "rest", "a"), ==, "add");
    g_assert_cmpstr(source_of(window, "write", "a"), ==, "rest");
    ui_keys("ctrl+Delete");
    g_assert_cmpstr(source_of(window, "write", "a"), ==, "add");

    ui_double_click_at(ui_canvas(window), (MienPoint){(from.x + to.x) / 2, from.y});
    g_assert_cmpstr(source_of(window, "write", "a"), ==, "reroute");
    ui_keys("ctrl+z ctrl+z ctrl+z");
    g_assert_cmpfloat(mien_graph_node(ui_graph(window), "rest")->y, ==, 200);
    g_assert_null(source_of(window, "rest", "a"));
}

static void test_view(void)
{
    MienWindow *window = ui_open_toys("a:toy-read b:toy-add c:toy-add");
    MienCanvas *canvas = MIEN_CANVAS(ui_canvas(window));
    const MienPoint pointer = {200, 30};
    MienPoint under = mien_canvas_to_diagram(canvas, pointer), first = ui_card_point(window, "c");
    ui_click_at(canvas, pointer, 4, NULL);
    g_assert_cmpfloat(ui_card_point(window, "c").x, >, first.x + 50);
    g_assert_cmpfloat_with_epsilon(mien_canvas_to_widget(canvas, under).x, pointer.x, 0.5);
    ui_drag(canvas, pointer, (MienPoint){260, 70}, 2);
    g_assert_cmpfloat_with_epsilon(mien_canvas_to_widget(canvas, under).y, 70, 0.5);
    ui_keys("Home");
    g_assert_cmpfloat_with_epsilon(ui_card_point(window, "c").x, first.x, 0.5);

    ui_drag(canvas, empty_corner, ui_card_point(window, "b"), 1);
    assert_selection(window, "a b");
    ui_click_at(canvas, ui_card_point(window, "a"), 1, "shift");
    assert_selection(window, "b");
    ui_keys("v Right");
    assert_selection(window, "c");
    g_assert_cmpstr(mien_workspace_viewed(mien_window_workspace(window)), ==, "b");
    ui_click_text("Pin the Viewed Node, So That It Stays When You Select Another");
    g_assert_cmpstr(mien_workspace_viewed(mien_window_workspace(window)), ==, "c");
    g_assert_false(mien_document_modified(mien_workspace_document(mien_window_workspace(window))));
}

static void test_keyboard_and_clipboard(void)
{
    MienWindow *window = ui_open_toys("read:toy-read add:toy-add");
    ui_keys("Right shift+Right j ctrl+c ctrl+n");
    g_assert_cmpstr(source_of(window, "add", "a"), ==, "read");
    MienWindow *other = MIEN_WINDOW(ui_top_window());
    g_assert_true(other != window);
    ui_keys("ctrl+v");
    ui_wait(ui_graph(other)->nodes->len == 2);
    g_assert_cmpstr(source_of(other, "add", "a"), ==, "read");

    ui_select(other, "add");
    ui_keys("ctrl+d b F2");
    ui_type("Twin\n");
    const MienNode *twin = mien_graph_node(ui_graph(other), "add-2");
    g_assert_cmpstr(source_of(other, "add-2", "a"), ==, "read");
    g_assert_true(twin->bypassed);
    g_assert_cmpstr(twin->label, ==, "Twin");
    ui_keys("Delete");
    g_assert_cmpuint(ui_graph(other)->nodes->len, ==, 2);
}

static void test_groups(void)
{
    MienWindow *window = ui_open_toys("read:toy-read add:toy-add rest:toy-rest read.numbers>add.a add.sum>rest.a");
    ui_select(window, "add");
    ui_keys("shift+Right ctrl+g F2");
    ui_type("Tidy Up\n");
    ui_double_click_at(ui_canvas(window), ui_card_point(window, "group.1"));
    ui_select(window, "add");
    ui_click_text("Parameter Menu");
    ui_click_text("Expose on Group");
    ui_click_text("Graph");
    assert_selection(window, "group.1");
    g_assert_nonnull(ui_find_text(window, "Amount · Add"));
    ui_click_text("Save as Reusable Node");

    MienWindow *other = ui_open_toys("source:toy-read");
    ui_keys("Right shift+e");
    ui_type("tidy\n");
    g_assert_cmpstr(source_of(other, "add", "a"), ==, "source");
    g_assert_nonnull(ui_find_text(other, "Amount · Add"));
    ui_keys("ctrl+shift+g");
    assert_selection(other, "add rest");
}

static void test_backdrop(void)
{
    MienWindow *window = ui_open_toys("on:toy-read off:toy-read");
    ui_keys("Right shift+b Home");
    MienPoint title = ui_card_point(window, "backdrop.1");
    ui_drag(ui_canvas(window), title, (MienPoint){title.x - 40, title.y}, 1);
    g_assert_cmpfloat(mien_graph_node(ui_graph(window), "on")->x, ==, -40);
    g_assert_cmpfloat(mien_graph_node(ui_graph(window), "off")->x, ==, 400);
    ui_click_text("note");
    ui_type("a <b>note");
    ui_click_text("Violet");
    const MienGraphBox *box = mien_workspace_selected_card(mien_window_workspace(window))->box;
    g_assert_cmpstr(box->note, ==, "a <b>note");
    g_assert_cmpint(box->colour, ==, 4);
}

/* The file is dragged from a widget of the test's own, in place of a file manager. */
static void test_drop(void)
{
    MienWindow *window = ui_open_toys("read:toy-read");
    g_autofree char *path = test_write("walk.TRC", "");
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GdkContentProvider) content = gdk_content_provider_new_typed(GDK_TYPE_FILE_LIST, &(GSList){file});
    GtkWidget *handle = ui_find_text(window, "Graph");
    gtk_widget_add_controller(handle, g_object_new(GTK_TYPE_DRAG_SOURCE, "content", content, NULL));
    ui_move(handle, (MienPoint){5, 5});
    ui_press(1);
    for (int step = 0; !(gtk_widget_get_state_flags(ui_canvas(window)) & GTK_STATE_FLAG_DROP_ACTIVE); step++) {
        g_assert_cmpint(step, <, 100);
        ui_move(ui_canvas(window), (MienPoint){60 + step, 60});
    }
    ui_move(ui_canvas(window), (MienPoint){50, 50});
    ui_release(1);
    ui_wait(mien_graph_node(ui_graph(window), "take-import"));
    JsonObject *parameters = mien_graph_node(ui_graph(window), "take-import")->parameters;
    g_assert_cmpstr(mien_json_string(json_object_get_member(parameters, "path")), ==, path);
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/canvas/wires", test_wires);
    ui_add_test("/canvas/search", test_search);
    ui_add_test("/canvas/insert-and-dissolve", test_insert_and_dissolve);
    ui_add_test("/canvas/view", test_view);
    ui_add_test("/canvas/keyboard-and-clipboard", test_keyboard_and_clipboard);
    ui_add_test("/canvas/groups", test_groups);
    ui_add_test("/canvas/backdrop", test_backdrop);
    ui_add_test("/canvas/drop", test_drop);
    return ui_run();
}
