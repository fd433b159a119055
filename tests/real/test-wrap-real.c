/* The production template on a real head, and on the shoot's scans damaged as real ones are. */
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "tests/support/damage.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

typedef struct {
    const char *name;
    TestDamage damage;
    double drift_mm; /* the most that is allowed, with head motion */
} Case;

static const Case cases[] = {
    {"face-only", TEST_DAMAGE_FACE_ONLY, 0.25},
    {"hair-and-collar", TEST_DAMAGE_HAIR | TEST_DAMAGE_COLLAR, 0.25},
    {"holes-and-spikes", TEST_DAMAGE_HOLES | TEST_DAMAGE_SPIKES, 0.25},
    {"inside-out-with-a-dozen-locators", TEST_DAMAGE_INSIDE_OUT | TEST_DAMAGE_DOZEN_LOCATORS, 0.25},
    {"unlabelled-on-its-side", TEST_DAMAGE_UNLABELLED | TEST_DAMAGE_ON_ITS_SIDE, 0.25},
    {"vertex-colours", TEST_DAMAGE_VERTEX_COLOURS, 0.5},
    {"no-colour", TEST_DAMAGE_NO_COLOUR, 0.6},
};

static MienRig *read_template(void)
{
    static MienRig *template;
    g_autofree char *path = test_data_path("template");
    if (path && !template)
        template = mien_rig_read(path, NULL, NULL);
    return template;
}

static MienScan *read_scan(const char *folder, const char *name)
{
    g_autofree char *relative = g_strdup_printf("%s/%s.obj", folder, name), *path = test_data_path(relative);
    MienScan *scan = mien_mesh_file_read_scan(path, NULL, NULL);
    g_assert_nonnull(scan);
    return scan;
}

/* In centimetres, like the wraps. */
static MienScan *read_truth(const char *name)
{
    MienScan *truth = read_scan("shoot/truth/wrapped", name);
    float scale = mien_mesh_millimetres(&truth->mesh) / 10;
    for (int v = 0; v < truth->mesh.topology->vertex_count; v++)
        truth->mesh.points[v] = mien_scale(truth->mesh.points[v], scale);
    return truth;
}

static void test_damaged_shoot(gconstpointer data)
{
    static const char *const names[] = {"neutral", "mouth_left"};
    static MienScan *clean[2];
    static MienWrap *clean_wraps[2];
    const Case *test = data;
    const MienRig *template = read_template();
    if (!template)
        return;
    MienScan *scans[2];
    MienWrap *wraps[2] = {NULL};
    for (int i = 0; i < 2; i++) {
        if (!clean[i]) {
            clean[i] = read_scan("shoot/scans", names[i]);
            clean_wraps[i] = test_wrap(template, clean[i], clean_wraps[0], NULL);
        }
        gboolean spared = i == 0 && (test->damage & TEST_DAMAGE_UNLABELLED);
        scans[i] = test_damage_scan(clean[i], clean_wraps[i], spared ? 0 : test->damage);
        wraps[i] = test_wrap(template, scans[i], wraps[0], NULL);
    }
    test_flow_align(template, 2, scans, wraps, &MIEN_FLOW_ALIGN_OPTIONS_DEFAULT, NULL);

    g_autoptr(MienScan) true_neutral = read_truth(names[0]);
    g_autoptr(MienScan) truth = read_truth(names[1]);
    g_autoptr(TestTie) tie = test_tie_new(template, wraps[0], &true_neutral->mesh);
    g_test_message("surface %.3f mm, drift %.3f mm", test_tie_surface_error(tie),
                   test_tie_drift(tie, wraps[1], &truth->mesh));
    g_assert_cmpfloat(test_tie_surface_error(tie), <, 0.06);
    g_assert_cmpfloat(test_tie_drift(tie, wraps[1], &truth->mesh), <, test->drift_mm);
    g_assert_cmpint(test_count_creases(template, &wraps[0]->mesh, &true_neutral->mesh), ==, 0);
    g_assert_cmpint(test_count_creases(template, &wraps[1]->mesh, &truth->mesh), <=, 5);
    for (int i = 0; i < 2; i++) {
        mien_value_unref(scans[i]);
        mien_value_unref(wraps[i]);
    }
}

static float lid_gap_mm(const MienMesh *template, const MienMesh *mesh)
{
    g_autoptr(MienParts) parts = mien_parts_new(template->topology, template->points);
    g_autoptr(MienSurface) skin = mien_surface_new(template->topology, template->points, parts->skin_triangles);
    const char *names[] = {"lid_upper_inner_L", "lid_lower_inner_L"};
    float heights[2];
    for (int i = 0; i < 2; i++) {
        MienHit hit;
        mien_surface_nearest(skin, template->locators->points[mien_locators_find(template->locators, names[i])],
                             INFINITY, &hit);
        heights[i] = mien_topology_blend(mesh->topology, mesh->points, hit.at).y;
    }
    return (heights[0] - heights[1]) * mien_mesh_millimetres(mesh);
}

/* In metres, with shoulders, a far longer skull than the template's, and with his eyes shut. */
static void test_real_head(void)
{
    const MienRig *template = read_template();
    if (!template)
        return;
    g_autoptr(MienScan) scan = read_scan("lee-perry-smith", "neutral");
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienWrap) wrap = test_wrap(template, scan, NULL, progress);
    g_autofree char *warnings = test_warnings(progress);
    g_assert_cmpstr(warnings, ==, "");
    g_assert_cmpfloat_with_epsilon(wrap->from_scan.scale, 100, 1e-3);
    g_assert_cmpfloat(test_figure(progress, "surface_error_mm"), <, 0.1);
    g_assert_cmpfloat(test_figure(progress, "locator_error_mm"), <, 1.5);
    g_assert_cmpfloat(test_figure(progress, "coverage_percent"), >, 90);
    int hindmost = 0;
    for (int v = 0; v < wrap->mesh.topology->vertex_count; v++)
        if (wrap->mesh.points[v].y > 0 && wrap->mesh.points[v].z < wrap->mesh.points[hindmost].z)
            hindmost = v;
    g_assert_cmpfloat(wrap->seen[hindmost], ==, 1);
    g_assert_cmpfloat(lid_gap_mm(&template->neutral, &wrap->mesh), <, 2);
}

/* A vertex for each UV, as glTF has them. `sources` receives the vertex that each came from. */
static MienRig *split_seams(const MienRig *whole, int *sources)
{
    const MienTopology *from = whole->neutral.topology;
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = from->uv_count;
    topology->face_count = from->face_count;
    topology->corner_count = from->corner_count;
    topology->face_starts = g_memdup2(from->face_starts, (from->face_count + 1) * sizeof(int));
    topology->corner_vertices = g_memdup2(from->corner_uvs, from->corner_count * sizeof(int));
    mien_topology_finish(topology);
    for (int c = 0; c < from->corner_count; c++)
        sources[from->corner_uvs[c]] = from->corner_vertices[c];
    g_autoptr(MienMesh) mesh = mien_mesh_new(topology, g_new0(MienVec3, from->uv_count));
    mien_mesh_set_locators(mesh, whole->neutral.locators);
    MienRig *split = mien_rig_new(mesh, whole->shape_count, whole->shape_names);
    for (int v = 0; v < from->uv_count; v++) {
        split->neutral.points[v] = whole->neutral.points[sources[v]];
        for (int s = 0; s < whole->shape_count; s++)
            mien_rig_shape(split, s)[v] = mien_rig_shape(whole, s)[sources[v]];
    }
    return split;
}

static void test_split_seams(void)
{
    const MienRig *template = read_template();
    if (!template)
        return;
    g_autofree int *sources = g_new0(int, template->neutral.topology->uv_count);
    g_autoptr(MienRig) split = split_seams(template, sources);
    g_autoptr(MienScan) scan = read_scan("shoot/scans", "neutral");
    g_autoptr(MienWrap) expected = test_wrap(template, scan, NULL, NULL);
    g_autoptr(MienWrap) wrap = test_wrap(split, scan, NULL, NULL);
    for (int v = 0; v < split->neutral.topology->vertex_count; v++)
        g_assert_cmpfloat(mien_distance(wrap->mesh.points[v], expected->mesh.points[sources[v]]), <, 0.2);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/wrap-real/real-head", test_real_head);
    g_test_add_func("/wrap-real/split-seams", test_split_seams);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/wrap-real/", cases[i].name, NULL);
        g_test_add_data_func(path, &cases[i], test_damaged_shoot);
    }
    return g_test_run();
}
