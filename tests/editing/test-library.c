/* The search, imports, the user's library, command lines, relinking and recovery. */
#include "core/base/json.h"
#include "core/editing/catalogue.h"
#include "core/editing/library.h"
#include "core/editing/recipe.h"
#include "core/editing/recovery.h"
#include "core/editing/relink.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"
#include "tests/support/support.h"

static const char *path_of(const MienGraph *graph, const char *node)
{
    return mien_json_string(json_object_get_member(mien_graph_node(graph, node)->parameters, "path"));
}

static void test_fuzzy(void)
{
    g_assert_cmpint(mien_fuzzy_score("ls", "Locator Solve"), >, mien_fuzzy_score("ls", "Pulse"));
    g_assert_cmpint(mien_fuzzy_score("rig", "Export Rig"), >, mien_fuzzy_score("rig", "Export Weights Grid"));
    g_assert_cmpint(mien_fuzzy_score("UBER T", "Übertragen"), >, 0);
    g_assert_cmpint(mien_fuzzy_score("sl", "Locators"), <, 0);
    g_assert_cmpint(mien_fuzzy_score("ss", "Scan"), <, 0);

    g_autoptr(GPtrArray) catalogue = mien_catalogue_new();
    static const char *const cases[][2] = {
        {"scan", "scan-import"}, {"ex mesh", "export-mesh"}, {"mocap", "mocap-solve"}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GPtrArray) found = mien_catalogue_search(catalogue, cases[i][0], NULL);
        g_assert_cmpstr(((MienOffer *)found->pdata[0])->card->name, ==, cases[i][1]);
    }
}

static void test_imports(void)
{
    static const char *const files[] = {"shoot/a.obj",       "shoot/a.jpg", "head/neutral.obj",
                                        "head/shapes/a.obj", "maps/a.PNG",  "docs/a.txt"};
    for (gsize i = 0; i < G_N_ELEMENTS(files); i++)
        g_free(test_write(files[i], ""));
    static const char *const cases[][2] = {
        {"shoot", "scan-import"},
        {"shoot/a.obj", "scan-import"},
        {"shoot/a.jpg", "image-import"},
        {"head", "rig-import"},
        {"head.glb", "rig-import"},
        {"maps", "image-import"},
        {"take.c3d", "take-import"},
        {"docs", NULL},
        {"docs/a.txt", NULL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = test_path(cases[i][0]);
        g_autoptr(GError) error = NULL;
        g_autoptr(MienGraph) fragment = mien_import_fragment(path, &error);
        if (cases[i][1])
            g_assert_cmpstr(path_of(fragment, cases[i][1]), ==, path);
        else
            g_assert_error(error, MIEN_ERROR, MIEN_ERROR_INPUT);
    }
}

static void test_template(void)
{
    g_autoptr(MienGraph) graph = mien_template_load("wrap-scans", NULL);
    g_assert_true(mien_graph_assign(graph, "scans", "/shoot", NULL));
    g_assert_true(mien_graph_assign(graph, "scans.neutral", "rest", NULL));
    g_assert_true(mien_graph_assign(graph, "scans.locators", "{\"rest\": {}}", NULL));
    g_assert_false(mien_library_save_template(graph, "Wrap Scans", NULL));
    g_assert_false(mien_library_save_template(graph, "../", NULL));
    g_assert_true(mien_library_save_template(graph, "../Our Wrap", NULL));

    g_autoptr(MienGraph) loaded = mien_template_load("our-wrap", NULL);
    g_assert_true(mien_graph_lacks_inputs(loaded));
    JsonObject *parameters = mien_graph_node(loaded, "scans")->parameters;
    g_assert_cmpuint(json_object_get_size(parameters), ==, 1);
    g_assert_true(json_object_has_member(parameters, "neutral"));
}

/* A real shell reads the command back. */
static void test_command(void)
{
    g_autoptr(MienGraph) saved = mien_template_load("wrap-scans", NULL);
    g_autoptr(MienGraph) graph = mien_graph_copy(saved);
    g_assert_true(mien_graph_assign(graph, "scans", "/Zoë's \"scans\" $HOME *", NULL));
    g_assert_true(mien_graph_assign(graph, "scans.neutral", "at rest", NULL));
    g_assert_true(mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_MOVE_NODE, "wrap", .x = 9}, NULL));
    g_autofree char *command = mien_recipe_command(graph, saved, "wrap-scans", "my out", NULL);
    g_autofree char *script = g_strconcat("printf '%s|' ", command, NULL), *words = NULL;
    g_assert_true(g_spawn_sync(NULL, (char *[]){(char *)"/bin/sh", (char *)"-c", script, NULL}, NULL, 0, NULL, NULL,
                               &words, NULL, NULL, NULL));
    g_assert_cmpstr(
        words, ==,
        "mien-cli|run|wrap-scans|--set|scans=/Zoë's \"scans\" $HOME *|--set|scans.neutral=at rest|--out|my out|");

    g_assert_true(mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_BYPASS, "align", .flag = TRUE}, NULL));
    g_assert_null(mien_recipe_command(graph, saved, "wrap-scans", "out", NULL));
}

static void test_relink(void)
{
    g_autofree char *take = test_write("new/takes/walk.trc", ""), *head = test_write("new/head.glb", "");
    g_autoptr(MienGraph) graph = mien_template_load("scan-to-rig", NULL);
    g_assert_true(mien_graph_assign(graph, "template", "/gone/job/head.glb", NULL));
    g_assert_true(mien_graph_assign(graph, "take", "/gone/job/takes/walk.trc", NULL));
    g_assert_true(mien_graph_assign(graph, "scans", "/gone/job/scans", NULL));
    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    g_assert_cmpint(mien_draft_relink(draft, "/gone/job/head.glb", head), ==, 2);
    g_assert_cmpstr(path_of(mien_draft_graph(draft), "take"), ==, take);
    g_assert_cmpstr(path_of(mien_draft_graph(draft), "scans"), ==, "/gone/job/scans");
}

static void test_recovery(void)
{
    g_autofree char *path = test_path("work.mien");
    g_autoptr(MienDocument) saved = mien_document_new(mien_template_load("solve-mocap", NULL), NULL);
    g_assert_true(mien_document_save(saved, path, NULL));
    g_autoptr(MienGraph) unsaved = mien_template_load("scan-to-rig", NULL);
    g_assert_true(mien_graph_assign(unsaved, "scans", "/shoot", NULL));
    MienRecovery *living = mien_recovery_new();
    g_assert_true(mien_recovery_write(living, unsaved, path, NULL));
    g_autoptr(GPtrArray) none = mien_recovery_claim_abandoned();
    g_assert_cmpuint(none->len, ==, 0);
    mien_recovery_unref(living);

    g_autoptr(GPtrArray) found = mien_recovery_claim_abandoned();
    g_assert_cmpuint(found->len, ==, 1);
    g_autoptr(MienDocument) document = mien_recovery_restore(found->pdata[0], NULL);
    g_autofree char *expected = mien_graph_format(unsaved, NULL);
    g_autofree char *restored = mien_graph_format(mien_document_graph(document), NULL);
    g_assert_cmpstr(restored, ==, expected);
    g_assert_cmpstr(mien_document_path(document), ==, path);
    mien_document_undo(document);
    g_assert_true(mien_recipes_equal(mien_document_graph(document), mien_document_graph(saved)));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/library/fuzzy", test_fuzzy);
    g_test_add_func("/library/imports", test_imports);
    g_test_add_func("/library/template", test_template);
    g_test_add_func("/library/command", test_command);
    g_test_add_func("/library/relink", test_relink);
    g_test_add_func("/library/recovery", test_recovery);
    return g_test_run();
}
