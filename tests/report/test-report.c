#include "core/report/plot.h"
#include "core/report/report.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

static MienNodeStatus *status_with(const MienNote *notes, int count)
{
    MienNodeStatus *status = g_new(MienNodeStatus, 1);
    *status = (MienNodeStatus){g_strdup("node"), g_strdup("Node"), g_strdup("type"), MIEN_STATE_READY,
                               .notes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_note_free)};
    for (int i = 0; i < count; i++)
        g_ptr_array_add(status->notes, mien_note_copy(&notes[i]));
    return status;
}

static MienNote figure(const char *item, const char *name, double value)
{
    return (MienNote){(char *)item, NULL, (char *)name, value};
}

static void test_the_page_gives_the_latest_figures_worst_first(void)
{
    const MienNote wrapped[] = {figure("good", "surface_error_mm", 9.87),
                                figure("poor", "locator_mm:<i>", 4.25),
                                {(char *)"doubtful", (char *)"<script>"}};
    const MienNote aligned[] = {figure("good", "surface_error_mm", 0.12), figure("poor", "surface_error_mm", 0.75)};
    GPtrArray *statuses = g_ptr_array_new_with_free_func((GDestroyNotify)mien_node_status_free);
    g_ptr_array_add(statuses, status_with(wrapped, G_N_ELEMENTS(wrapped)));
    g_ptr_array_add(statuses, status_with(aligned, G_N_ELEMENTS(aligned)));
    g_autoptr(MienReport) report = mien_report_new(statuses);
    g_autoptr(MienMesh) sheet = test_sheet_new(2);
    g_autoptr(MienWrap) wrap = mien_wrap_new(sheet->topology, mien_mesh_copy_points(sheet), &MIEN_TRANSFORM_IDENTITY);
    static const char *const names[] = {"good", "poor", "doubtful"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        g_assert_true(mien_report_add_scan(report, names[i], wrap, NULL, NULL));

    g_autoptr(GBytes) bytes = mien_report_format(report);
    g_autofree char *page = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    static const char *const in_order[] = {"<h3>doubtful", "&lt;script&gt;", "<h3>poor", ">0.75",
                                           "&lt;i&gt;",    ">4.25",          "<h3>good", ">0.12"};
    const char *rest = page;
    for (gsize i = 0; i < G_N_ELEMENTS(in_order); i++) {
        assert_contains(rest, in_order[i]);
        rest = strstr(rest, in_order[i]);
    }
    g_assert_null(strstr(page, "9.87"));
}

static void test_plots_fit_their_points_and_keep_text_as_text(void)
{
    const MienVec2 points[] = {{0, 10}, {NAN, 1e9f}, {5, 20}};
    g_autoptr(GString) page = g_string_new(NULL);
    mien_page_plot(page, "<x>", "\"y\"", &(MienPlotSeries){"<b>", MIEN_PLOT_LINE, 3, points}, 1);
    assert_contains(page->str, "points=\"700,2700 5350,150 \"");
    assert_contains(page->str, "&lt;x&gt;");
    assert_contains(page->str, "&quot;y&quot;");
    assert_contains(page->str, "&lt;b&gt;");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/report/the-page-gives-the-latest-figures-worst-first",
                    test_the_page_gives_the_latest_figures_worst_first);
    g_test_add_func("/report/plots-fit-their-points-and-keep-text-as-text",
                    test_plots_fit_their_points_and_keep_text_as_text);
    return g_test_run();
}
