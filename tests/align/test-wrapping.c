#include "core/align/wrapping.h"
#include "core/base/parallel.h"
#include "core/sample/sample.h"
#include "tests/support/damage.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

/* Made once: the sample, and the clean wrap of its neutral. Scan 1 is an expression. */
static MienRig *template;
static MienScan *scans[2];
static MienWrap *truths[2], *neutral;

static MienScan *copy_scan(int index)
{
    return test_damage_scan(scans[index], truths[index], 0);
}

static MienVec3 *locator(const MienMesh *mesh, const char *name)
{
    int found = mien_locators_find(mesh->locators, name);
    g_assert_cmpint(found, >=, 0);
    return &mesh->locators->points[found];
}

static void assert_clean_neutral(const MienWrap *wrap)
{
    g_autoptr(TestTie) tie = test_tie_new(template, wrap, &truths[0]->mesh);
    g_assert_cmpfloat(test_tie_surface_error(tie), <, 0.2);
    g_assert_cmpint(test_count_creases(template, &wrap->mesh, &truths[0]->mesh), <=, 1);
}

/* The largest ratio, either way, by which an edge of a rigid part grew against the part's first edge. */
static float rigid_distortion(const MienMesh *mesh)
{
    g_autoptr(MienSkin) skin = mien_skin_new(template, NULL);
    g_autofree float *scales = g_new0(float, skin->parts->count);
    float worst = 0;
    for (int t = 0; t < mesh->topology->triangle_count; t++) {
        int a = mesh->topology->triangles[t][0], b = mesh->topology->triangles[t][1], part = skin->parts->of_vertex[a];
        float length = mien_distance(template->neutral.points[a], template->neutral.points[b]);
        if (!skin->rigid_parts[part] || length < 0.01f)
            continue;
        float scale = mien_distance(mesh->points[a], mesh->points[b]) / length;
        scales[part] = scales[part] > 0 ? scales[part] : scale;
        worst = MAX(worst, MAX(scale / scales[part], scales[part] / scale));
    }
    return worst;
}

static void test_neutral(void)
{
    assert_clean_neutral(neutral);
    g_assert_cmpfloat_with_epsilon(neutral->from_scan.scale, 0.1, 1e-6);
    g_assert_cmpfloat_with_epsilon(rigid_distortion(&neutral->mesh), 1, 0.01);
    g_assert_cmpint(neutral->mesh.locators->count, >=, scans[0]->mesh.locators->count);
    g_autoptr(MienSkin) skin = mien_skin_new(template, NULL);
    for (int v = 0; v < template->neutral.topology->vertex_count; v++)
        if (skin->of_vertex[v] < 0 || !skin->outer[skin->of_vertex[v]])
            g_assert_cmpfloat(neutral->seen[v], ==, 0);
}

static void test_expression(void)
{
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienWrap) wrap = test_wrap(template, scans[1], neutral, progress);
    g_autoptr(TestTie) tie = test_tie_new(template, neutral, &truths[0]->mesh);
    g_assert_cmpfloat(test_tie_drift(tie, wrap, &truths[1]->mesh), <, 0.4);
    g_assert_cmpfloat_with_epsilon(rigid_distortion(&wrap->mesh), 1, 0.05);
    g_assert_true(wrap->mesh.pose == scans[1]->mesh.pose);
    g_assert_cmpfloat(test_figure(progress, "surface_error_mm"), <, 0.2);
    g_assert_cmpfloat(test_figure(progress, "locator_error_mm"), <, 1);
    g_autofree char *warnings = test_warnings(progress);
    g_assert_cmpstr(warnings, ==, "");

    mien_parallel_set_jobs(1);
    g_autoptr(MienWrap) serial = test_wrap(template, scans[1], neutral, NULL);
    mien_parallel_set_jobs(3);
    gsize size = template->neutral.topology->vertex_count * sizeof(MienVec3);
    g_assert_cmpmem(serial->mesh.points, size, wrap->mesh.points, size);
}

static void test_expression_without_locators(void)
{
    g_autoptr(MienScan) scan = test_damage_scan(
        scans[1], truths[1], TEST_DAMAGE_UNLABELLED | TEST_DAMAGE_ON_ITS_SIDE | TEST_DAMAGE_INSIDE_OUT);
    g_autoptr(MienWrap) wrap = test_wrap(template, scan, neutral, NULL);
    g_autoptr(TestTie) tie = test_tie_new(template, neutral, &truths[0]->mesh);
    g_assert_cmpfloat(test_tie_drift(tie, wrap, &truths[1]->mesh), <, 0.6);
    g_assert_null(wrap->mesh.pose);
}

static void test_damaged(gconstpointer damage)
{
    g_autoptr(MienScan) scan = test_damage_scan(scans[0], truths[0], GPOINTER_TO_INT(damage));
    g_autoptr(MienWrap) wrap = test_wrap(template, scan, NULL, NULL);
    assert_clean_neutral(wrap);
    MienVec3 low, high, clean_low, clean_high;
    mien_mesh_bounds(&wrap->mesh, &low, &high);
    mien_mesh_bounds(&neutral->mesh, &clean_low, &clean_high);
    g_assert_cmpfloat_with_epsilon(high.y, clean_high.y, 1);
}

static void test_wrong_locators(void)
{
    g_autoptr(MienScan) scan = copy_scan(0);
    for (int i = 0; i < scan->mesh.locators->count; i++) {
        char *name = scan->mesh.locators->names[i];
        if (g_str_has_suffix(name, "_L") || g_str_has_suffix(name, "_R"))
            name[strlen(name) - 1] ^= 'L' ^ 'R';
    }
    *locator(&scan->mesh, "nose_tip") = *locator(&scan->mesh, "chin");
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienWrap) wrap = test_wrap(template, scan, NULL, progress);
    g_autofree char *warnings = test_warnings(progress);
    assert_contains(warnings, "swapped");
    assert_contains(warnings, "ear_lobe_L");
    assert_contains(warnings, "“nose_tip”");
    g_assert_cmpfloat(test_figure(progress, "locator_mm:nose_tip"), >, 30);
    assert_clean_neutral(wrap);
    for (int i = 0; i < template->neutral.locators->count; i++)
        g_assert_cmpfloat(mien_distance(wrap->mesh.locators->points[i], neutral->mesh.locators->points[i]), <, 0.3);
}

static void assert_refused(const MienScan *scan, const char *cause)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_wrap_scan(template, &scan->mesh, NULL, &MIEN_WRAP_OPTIONS_DEFAULT, NULL, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_INPUT);
    assert_contains(error->message, cause);
}

static void test_useless_locators(void)
{
    g_autoptr(MienScan) scan = test_damage_scan(scans[0], truths[0], TEST_DAMAGE_UNLABELLED);
    mien_locators_set(scan->mesh.locators, "chin", (MienVec3){0, 0, 0});
    mien_locators_set(scan->mesh.locators, "nose_tip", (MienVec3){0, 70, 0});
    assert_refused(scan, "share 2 locators");
    mien_locators_set(scan->mesh.locators, "ear_lobe_L", (MienVec3){0, 90, 0});
    assert_refused(scan, "on a line");

    g_autoptr(MienScan) moved = copy_scan(0);
    for (int i = 0; i < moved->mesh.locators->count; i++)
        moved->mesh.locators->points[i].z += 500;
    assert_refused(moved, "not on the scan");
}

/* Also a scan in no usual unit, and two locators on one triangle. */
static void test_masks(void)
{
    g_autoptr(MienRig) rig = mien_rig_new(&template->neutral, 0, NULL);
    g_autoptr(MienScan) scan = copy_scan(0);
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; i < template->neutral.locators->count; i++)
        mien_locators_set(locators, template->neutral.locators->names[i], template->neutral.locators->points[i]);
    mien_locators_set(locators, "twin", *locator(&template->neutral, "chin"));
    mien_mesh_set_locators(&rig->neutral, locators);
    mien_locators_set(scan->mesh.locators, "twin", *locator(&scan->mesh, "chin"));
    for (int v = 0; v < scan->mesh.topology->vertex_count; v++)
        scan->mesh.points[v] = mien_scale(scan->mesh.points[v], 0.3f);
    for (int i = 0; i < scan->mesh.locators->count; i++)
        scan->mesh.locators->points[i] = mien_scale(scan->mesh.locators->points[i], 0.3f);

    g_autoptr(MienMask) pin = mien_mask_new(&rig->neutral, 1);
    g_autoptr(MienMask) exclude = mien_mask_new(&rig->neutral, 1);
    const MienVec3 *points = rig->neutral.points;
    for (int v = 0; v < rig->neutral.topology->vertex_count; v++) {
        pin->weights[v] = points[v].y < locator(&rig->neutral, "chin")->y - 2;
        exclude->weights[v] = points[v].z < locator(&rig->neutral, "ear_lobe_L")->z - 2;
    }
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienWrap) wrap =
        mien_wrap_scan(rig, &scan->mesh, NULL, &(MienWrapOptions){1, {exclude, pin}}, progress, NULL);
    for (int v = 0; v < rig->neutral.topology->vertex_count; v++) {
        g_assert_true(pin->weights[v] == 0 || mien_distance(wrap->mesh.points[v], points[v]) < 0.01f);
        g_assert_true(exclude->weights[v] == 0 || wrap->seen[v] == 0);
    }
    g_autofree char *warnings = test_warnings(progress);
    assert_contains(warnings, "no usual unit");
    g_assert_cmpfloat(test_figure(progress, "locator_mm:twin"), <, 1.5);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    mien_parallel_set_jobs(3);
    g_autoptr(MienSample) sample = mien_sample_new(&(MienSampleOptions){2, 30000, 64});
    template = mien_sample_template(sample);
    for (int i = 0; i < 2; i++) {
        scans[i] = mien_sample_scan(sample, i);
        truths[i] = mien_sample_true_wrap(sample, i);
    }
    neutral = test_wrap(template, scans[0], NULL, NULL);

    g_test_add_func("/wrapping/neutral", test_neutral);
    g_test_add_func("/wrapping/expression", test_expression);
    g_test_add_func("/wrapping/expression-without-locators", test_expression_without_locators);
    g_test_add_data_func("/wrapping/face-only",
                         GINT_TO_POINTER(TEST_DAMAGE_FACE_ONLY | TEST_DAMAGE_DOZEN_LOCATORS | TEST_DAMAGE_ON_ITS_SIDE),
                         test_damaged);
    g_test_add_data_func("/wrapping/rough",
                         GINT_TO_POINTER(TEST_DAMAGE_HAIR | TEST_DAMAGE_COLLAR | TEST_DAMAGE_HOLES |
                                         TEST_DAMAGE_SPIKES | TEST_DAMAGE_INSIDE_OUT),
                         test_damaged);
    g_test_add_func("/wrapping/wrong-locators", test_wrong_locators);
    g_test_add_func("/wrapping/useless-locators", test_useless_locators);
    g_test_add_func("/wrapping/masks", test_masks);
    return g_test_run();
}
