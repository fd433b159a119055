#include "core/base/parallel.h"
#include "core/sample/sample.h"
#include "tests/support/damage.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

enum { SCANS = 3 };

static const MienFlowAlignOptions quick = {.rounds = 2, .neighbours = 5, .texel_mm = 1.2f, .stiffness = 1};

/* Made once. The wraps are the true ones, slid by a millimetre or two. */
static MienRig *template;
static MienScan *scans[SCANS];
static MienWrap *truths[SCANS], *wraps[SCANS];

static MienWrap *slide(const MienWrap *truth, float centimetres)
{
    const MienTopology *topology = truth->mesh.topology;
    MienWrap *wrap = mien_wrap_new(topology, mien_mesh_copy_points(&truth->mesh), &truth->from_scan);
    g_autofree MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, truth->mesh.points, normals);
    for (int v = 0; v < topology->vertex_count; v++) {
        MienVec3 *point = &wrap->mesh.points[v], swirl = {sinf(point->y / 2), cosf(point->x / 2), 0};
        *point = mien_add_scaled(*point, mien_cross(normals[v], swirl), centimetres);
        wrap->seen[v] = 1;
    }
    return wrap;
}

static GPtrArray *align(int count, MienScan *const *shoot, const MienFlowAlignOptions *options, MienProgress *progress)
{
    GPtrArray *aligned = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    for (int i = 0; i < count; i++)
        g_ptr_array_add(aligned, mien_value_ref(wraps[i]));
    test_flow_align(template, count, shoot, (MienWrap **)aligned->pdata, options, progress);
    return aligned;
}

static void test_finds_the_slide(void)
{
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(GPtrArray) aligned = align(SCANS, scans, &quick, progress);
    g_autoptr(TestTie) tie = test_tie_new(template, wraps[0], &truths[0]->mesh);
    g_assert_true(aligned->pdata[0] == wraps[0]);
    for (int i = 1; i < SCANS; i++) {
        g_assert_cmpfloat(test_tie_drift(tie, wraps[i], &truths[i]->mesh), >, 0.8);
        g_assert_cmpfloat(test_tie_drift(tie, aligned->pdata[i], &truths[i]->mesh), <, 0.3);
    }
    g_assert_cmpfloat(test_figure(progress, "confidence_percent"), >, 60);
    g_autofree char *warnings = test_warnings(progress);
    g_assert_cmpstr(warnings, ==, "");
}

static void test_same_bytes_on_one_thread(void)
{
    MienFlowAlignOptions coarse = {.rounds = 1, .texel_mm = 3, .stiffness = 1};
    g_autoptr(GPtrArray) parallel = align(2, scans, &coarse, NULL);
    mien_parallel_set_jobs(1);
    g_autoptr(GPtrArray) serial = align(2, scans, &coarse, NULL);
    mien_parallel_set_jobs(3);
    gsize size = template->neutral.topology->vertex_count * sizeof(MienVec3);
    g_assert_cmpmem(((MienMesh *)serial->pdata[1])->points, size, ((MienMesh *)parallel->pdata[1])->points, size);
}

static void test_one_scan_is_handed_on(void)
{
    g_autoptr(GPtrArray) aligned = align(1, scans, &quick, NULL);
    g_assert_true(aligned->pdata[0] == wraps[0]);
}

/* A texture that is upside down matches nothing. */
static void test_says_what_does_not_match(void)
{
    g_autoptr(MienScan) grey = test_damage_scan(scans[1], truths[1], TEST_DAMAGE_NO_COLOUR);
    g_autoptr(MienScan) muddled = test_damage_scan(scans[2], truths[2], 0);
    for (int i = 0; i < muddled->mesh.topology->uv_count; i++)
        muddled->mesh.topology->uvs[i].y = 1 - muddled->mesh.topology->uvs[i].y;
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    MienFlowAlignOptions once = {.rounds = 1, .texel_mm = 1.2f, .stiffness = 1};
    g_autoptr(GPtrArray) aligned = align(SCANS, (MienScan *[]){scans[0], grey, muddled}, &once, progress);
    g_autofree char *warnings = test_warnings(progress);
    assert_contains(warnings, "no colour");
    assert_contains(warnings, "doubtful");
    g_autoptr(TestTie) tie = test_tie_new(template, wraps[0], &truths[0]->mesh);
    for (int i = 1; i < SCANS; i++)
        g_assert_cmpfloat(test_tie_drift(tie, aligned->pdata[i], &truths[i]->mesh), <,
                          test_tie_drift(tie, wraps[i], &truths[i]->mesh));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    mien_parallel_set_jobs(3);
    g_autoptr(MienSample) sample = mien_sample_new(&(MienSampleOptions){SCANS, 30000, 384});
    template = mien_sample_template(sample);
    for (int i = 0; i < SCANS; i++) {
        truths[i] = mien_sample_true_wrap(sample, i);
        g_autoptr(MienScan) scan = mien_sample_scan(sample, i);
        scans[i] = test_damage_scan(scan, truths[i], TEST_DAMAGE_UNLABELLED);
        wraps[i] = slide(truths[i], i > 0 ? 0.15f : 0);
    }
    g_test_add_func("/flow-align/finds-the-slide", test_finds_the_slide);
    g_test_add_func("/flow-align/same-bytes-on-one-thread", test_same_bytes_on_one_thread);
    g_test_add_func("/flow-align/one-scan-is-handed-on", test_one_scan_is_handed_on);
    g_test_add_func("/flow-align/says-what-does-not-match", test_says_what_does_not_match);
    return g_test_run();
}
