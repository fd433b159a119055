/* A whole sitting, from an empty canvas to files that mien-cli writes again byte for byte; and the sample's first run.
 */
#include "core/base/file.h"
#include "core/editing/sample-project.h"
#include "core/io/locators-json.h"
#include "core/sample/sample-graphs.h"
#include "tests/support/program.h"
#include "tests/ui/harness.h"
#include "ui/viewport/locators/placer-private.h"

/* The artist places these; the scan's file has the rest. */
static const char *const by_hand[] = {"nose_tip", "chin", NULL};

/* Copies the sample's neutral scan, less those locators. Returns all that it had. */
static MienLocators *copy_scan(void)
{
    for (const char *const *name = (const char *[]){"neutral.obj", "neutral.mtl", "neutral.jpg", NULL}; *name; name++) {
        g_autofree char *from = g_build_filename(ui_sample_folder(), "scans", *name, NULL), *to = test_path(*name);
        g_autoptr(GBytes) contents = mien_file_read(from, NULL);
        g_assert_true(mien_file_write(to, contents, NULL));
    }
    g_autofree char *path = g_build_filename(ui_sample_folder(), "scans", "neutral" MIEN_LOCATORS_SUFFIX, NULL);
    MienLocators *locators = mien_locators_read(path, NULL);
    g_autoptr(JsonObject) kept = mien_locators_to_json(locators);
    for (int i = 0; by_hand[i]; i++)
        json_object_remove_member(kept, by_hand[i]);
    g_autoptr(JsonNode) json = json_node_init_object(json_node_alloc(), kept);
    g_autofree char *text = json_to_string(json, FALSE);
    g_free(test_write("neutral" MIEN_LOCATORS_SUFFIX, text));
    return locators;
}

static void add_import(MienWindow *window, MienPoint place, const char *search, const char *path)
{
    g_autofree char *line = g_strconcat(path, "\n", NULL);
    ui_click_at(ui_canvas(window), place, 1, NULL);
    ui_keys("Tab");
    ui_type(search);
    ui_click(ui_find(ui_find_text(window, "path"), GTK_TYPE_ENTRY));
    ui_type(line);
}

static void build_graph(MienWindow *window)
{
    g_assert_true(mien_sample_project_prepare(&MIEN_SAMPLE_OPTIONS_TINY, NULL, NULL));
    g_autofree char *head = g_build_filename(ui_sample_folder(), "template", NULL), *scan = test_path("neutral.obj");
    add_import(window, (MienPoint){150, 50}, "rig imp\n", head);
    add_import(window, (MienPoint){150, 170}, "scan imp\n", scan);
    ui_drag(ui_canvas(window), ui_socket_point(window, "scan-import", "scans", FALSE), (MienPoint){380, 130}, 1);
    ui_type("locator\n");
    ui_drag(ui_canvas(window), ui_socket_point(window, "rig-import", "rig", FALSE),
            ui_card_point(window, "locator-solve"), 1);
    ui_keys("shift+e");
    ui_type("export mesh\n");
    g_assert_cmpuint(ui_graph(window)->wires->len, ==, 3);
}

static guint count_placed(MienWindow *window)
{
    JsonObject *parameters = mien_graph_node(ui_graph(window), "scan-import")->parameters;
    return json_object_has_member(parameters, "locators")
               ? json_object_get_size(
                     json_object_get_object_member(json_object_get_object_member(parameters, "locators"), "neutral"))
               : 0;
}

static void place_locators(MienWindow *window, const MienLocators *truth)
{
    ui_click_text("Locators");
    for (guint i = 0; by_hand[i]; i++) {
        g_autofree char *prompt = g_strdup_printf("Click “%s” on the scan", by_hand[i]);
        MienVec3 point = truth->points[mien_locators_find(truth, by_hand[i])];
        ui_wait(ui_find_text(window, prompt));
        MienPane *pane = ((MienPlacer *)ui_find(window, MIEN_TYPE_PLACER))->scan.pane;
        ui_wait(mien_pane_project(pane, point).z != 0);
        ui_click_at(pane, (MienPoint){mien_pane_project(pane, point).x, mien_pane_project(pane, point).y}, 1, NULL);
        g_assert_cmpuint(count_placed(window), ==, i + 1);
    }
}

static GBytes *read_wrapped(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "meshes", "neutral.obj", NULL);
    g_autoptr(GError) error = NULL;
    GBytes *contents = mien_file_read(path, &error);
    g_assert_no_error(error);
    return contents;
}

static GBytes *export_into(MienWindow *window, const char *name)
{
    g_autofree char *folder = test_path(name), *done = g_strdup_printf("Exported into “%s”.", name);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    ui_keys("ctrl+shift+e");
    ui_choose_file(folder);
    ui_wait(ui_find_text(window, done));
    return read_wrapped(folder);
}

/* With a cache of its own, so that it computes everything again. */
static GBytes *run_headless(void)
{
    g_autoptr(TestOutcome) outcome =
        test_succeeded(test_run("mien-cli run sitting.mien --project fresh.mien --out headless --json"));
    g_assert_cmpfloat(test_number(outcome, "computed"), ==, 3);
    g_autofree char *folder = test_path("headless");
    return read_wrapped(folder);
}

static void test_from_nothing(void)
{
    g_autoptr(MienLocators) truth = copy_scan();
    g_autofree char *project = test_path("sitting.mien");
    MienWindow *window = ui_open_welcome();
    ui_click_text("New Graph");
    build_graph(window);
    place_locators(window, truth);
    g_autoptr(GBytes) with_both = export_into(window, "both");
    ui_keys("ctrl+z");
    g_assert_cmpuint(count_placed(window), ==, 1);
    g_autoptr(GBytes) with_one = export_into(window, "one");
    g_assert_false(g_bytes_equal(with_one, with_both));

    MienEvaluator *evaluator = mien_workspace_evaluator(mien_window_workspace(window));
    g_autoptr(MienEvaluation) unsaved = mien_evaluation_ref(mien_evaluator_evaluation(evaluator));
    ui_keys("ctrl+s");
    ui_choose_file(project);
    ui_wait(mien_evaluator_evaluation(evaluator) != unsaved); /* the cache has been carried over */
    ui_keys("ctrl+w");
    g_assert_null(ui_top_window());

    window = ui_open_welcome();
    ui_click_text("sitting.mien");
    ui_wait(ui_state(window, "locator-solve") == MIEN_STATE_READY);
    evaluator = mien_workspace_evaluator(mien_window_workspace(window));
    g_assert_cmpint(mien_evaluator_status(evaluator, "locator-solve")->computed, ==, 0);
    g_autoptr(GBytes) reopened = export_into(window, "reopened"), headless = run_headless();
    g_assert_true(g_bytes_equal(reopened, with_one));
    g_assert_true(g_bytes_equal(headless, with_one));
}

/* The sample's project is given a shorter graph; the benchmark runs the whole one. */
static void test_sample(void)
{
    g_autoptr(MienDocument) document =
        mien_document_new(mien_sample_graph("solve-mocap", ui_sample_folder(), NULL), NULL);
    g_autofree char *project = mien_sample_project_path();
    g_assert_true(mien_document_save(document, project, NULL));
    g_clear_object(&document);
    MienWindow *window = ui_open_welcome();
    ui_click_text("Watch the Sample");
    g_assert_cmpstr(mien_workspace_viewed(mien_window_workspace(window)), ==, "performance");
    ui_wait(ui_state(window, "performance") == MIEN_STATE_READY);
    /* Opening a project writes none of its exports. */
    g_assert_cmpint(ui_state(window, "export-weights"), ==, MIEN_STATE_STALE);
    MienPane *pane = ui_find(window, MIEN_TYPE_PANE);
    ui_wait(mien_pane_shown(pane).shot.layers[0].shape_weights);
    g_autoptr(GBytes) first = g_bytes_ref(mien_pane_shown(pane).shot.layers[0].shape_weights);
    ui_wait(!g_bytes_equal(mien_pane_shown(pane).shot.layers[0].shape_weights, first));
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/session/from-nothing", test_from_nothing);
    ui_add_test("/session/sample", test_sample);
    return ui_run();
}
