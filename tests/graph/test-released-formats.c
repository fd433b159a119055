/* Files saved by released versions, which every later one must open whole. Never change the fixtures: add new ones. */
#include "core/base/file.h"
#include "core/data/mesh.h"
#include "core/graph/document.h"
#include "core/graph/evaluation.h"
#include "core/graph/graph-file.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

static void test_format_1_opens_whole(gconstpointer name)
{
    assert_runs("cp -r '%s/tests/fixtures' copy", g_getenv("MIEN_SOURCE_DIR"));
    g_autofree char *folder = test_path("copy");
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(MienDocument) document = mien_document_open(path, &error);
    g_assert_no_error(error);

    g_autofree char *original_path = test_path("copy/format-1.miengraph");
    g_autoptr(GBytes) original = mien_file_read(original_path, NULL);
    g_autofree char *written = mien_graph_format(mien_document_graph(document), folder);
    g_assert_cmpstr(written, ==, g_bytes_get_data(original, NULL));

    g_autoptr(MienEvaluation) evaluation =
        mien_evaluation_new(mien_document_graph(document), mien_document_store(document), folder);
    g_assert_true(mien_evaluation_run(evaluation, NULL, NULL, NULL));
    g_autoptr(MienMesh) mesh = mien_evaluation_fetch(evaluation, "bands", "low", NULL, NULL, NULL);
    g_assert_cmpfloat(mesh->locators->points[mien_locators_find(mesh->locators, "chin")].y, ==, 0.25);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_data_func("/released/graph-1", "format-1.miengraph", test_format_1_opens_whole);
    g_test_add_data_func("/released/project-1", "format-1.mien", test_format_1_opens_whole);
    return g_test_run();
}
