/* From a face to a skin, its head and its mould. */
#include "core/data/archive.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/io/mesh/mesh-file.h"
#include "core/physical/mould/mould.h"
#include "core/physical/skin/crossings.h"
#include "core/physical/skin/sheet.h"
#include "core/sample/sample.h"
#include "tests/support/bars.h"
#include "tests/support/program.h"
#include "tests/support/robot.h"
#include "tests/support/support.h"

static int compare_edges(const void *a, const void *b)
{
    return (*(const gint64 *)a > *(const gint64 *)b) - (*(const gint64 *)a < *(const gint64 *)b);
}

/* Asserts that each edge is walked once each way. Returns the volume, and gives the number of holes right through. */
static double assert_watertight(const MienMesh *mesh, int *genus)
{
    const MienTopology *topology = mesh->topology;
    int count = 3 * topology->triangle_count;
    g_autofree gint64 *forth = g_new(gint64, count), *back = g_new(gint64, count);
    double volume = 0;
    for (int i = 0; i < count; i++) {
        const int *corners = topology->triangles[i / 3];
        forth[i] = (gint64)corners[i % 3] << 32 | corners[(i + 1) % 3];
        back[i] = (gint64)corners[(i + 1) % 3] << 32 | corners[i % 3];
        volume += mien_dot(mesh->points[corners[0]], mien_triangle_cross(mesh->points, corners)) / 18;
    }
    qsort(forth, count, sizeof *forth, compare_edges);
    qsort(back, count, sizeof *back, compare_edges);
    g_assert_cmpmem(forth, count * sizeof *forth, back, count * sizeof *back);
    for (int i = 1; i < count; i++)
        g_assert_cmpint(forth[i], !=, forth[i - 1]);
    g_assert_cmpfloat(volume, >, 0);
    *genus = (2 - topology->vertex_count + count / 2 - topology->triangle_count) / 2;
    return volume;
}

/* Asserts that no element is inside out, and returns their volume. */
static double assert_sound(const MienShell *shell)
{
    g_autoptr(MienBody) body = mien_shell_body(shell);
    double sum = 0;
    for (int element = 0; element < body->element_count; element++) {
        double corners[4][3], slopes[4][3];
        mien_body_gather(body, element, (const double *)body->rest, 4, corners);
        double volume = mien_element_corner_slopes(corners, slopes);
        g_assert_cmpfloat(volume, >, 0);
        sum += volume;
    }
    return sum;
}

static void assert_survives_the_cache(gconstpointer value)
{
    g_autoptr(GBytes) saved = mien_archive_save(value);
    g_autoptr(MienValue) loaded = mien_archive_load(((const MienValue *)value)->type, saved);
    g_assert_nonnull(loaded);
    g_autoptr(GBytes) again = mien_archive_save(loaded);
    g_assert_true(g_bytes_equal(saved, again));
}

/* The sample's actor, in metres and lying on its side. */
static MienRig *turned_actor(void)
{
    g_autoptr(MienSample) sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    g_autoptr(MienRig) actor = mien_sample_true_rig(sample);
    MienRig *rig = mien_rig_copy(actor);
    const MienTransform turn = {{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, 0.01};
    int count = rig->neutral.topology->vertex_count;
    for (int i = 0; i < count * (rig->shape_count + 1); i++) {
        MienVec3 *vector = i < count ? &rig->neutral.points[i] : &rig->offsets[i - count];
        *vector = mien_transform_point(&turn, *vector);
    }
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; i < actor->neutral.locators->count; i++)
        mien_locators_set(locators, actor->neutral.locators->names[i],
                          mien_transform_point(&turn, actor->neutral.locators->points[i]));
    mien_mesh_set_locators(&rig->neutral, locators);
    return rig;
}

static void assert_head(const MienSkinVolume *skin, const MienRig *rig)
{
    g_autoptr(MienActuators) actuators = test_robot_head(skin, rig);
    const MienLinkSamples *samples = actuators->linkage->samples;
    g_assert_cmpint(samples->link_count, ==, 17);
    g_assert_cmpint(samples->motor_count, ==, 13);
    for (int link = 0; link < 17; link++) {
        int motors = 0;
        for (int motor = 0; motor < 13; motor++)
            motors +=
                mien_link_samples_pose(samples, 1 + 2 * motor, link)[1] != mien_link_samples_pose(samples, 0, link)[1];
        g_assert_true(motors >= 1 && motors <= 3);
    }
    assert_survives_the_cache(actuators);
}

static void test_a_face_in_any_unit_and_axes_gets_a_sound_skin_and_a_head(void)
{
    g_autoptr(MienRig) rig = turned_actor();
    g_autoptr(MienSkinVolume) skin = mien_skin_volume_new(&rig->neutral, &(MienSkinOptions){4, 9000, 2}, NULL, NULL);
    g_assert_cmpfloat(skin->millimetres, ==, 1000);
    g_assert_cmpfloat(skin->axes.up.x, >, 0.99);
    g_assert_cmpfloat_with_epsilon(mien_shell_element_count(skin->shell), 9000, 20);
    g_assert_nonnull(skin->draft);
    assert_sound(skin->draft);
    int genus, count = skin->shell->sheet.topology->vertex_count;
    g_assert_cmpfloat_with_epsilon(assert_watertight(&skin->heat.mesh, &genus) / assert_sound(skin->shell), 1, 0.005);
    g_assert_cmpint(genus, >=, 3);
    g_autofree MienVec3 *motion = mien_skin_volume_motion(skin, &rig->neutral, NULL);
    for (int vertex = 0; vertex < count; vertex++)
        g_assert_cmpfloat(mien_length(motion[vertex]), <, 0.01);

    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree float *thickness = g_new(float, count);
    for (int round = 0; round < 5; round++) {
        for (int vertex = 0; vertex < count; vertex++)
            thickness[vertex] = round == 0 || g_rand_boolean(random) ? 100 : 0.1f;
        g_autoptr(MienSkinVolume) varied = mien_skin_volume_with_thickness(skin, thickness);
        assert_sound(varied->shell);
        g_autofree guint8 *crosses =
            round == 0 ? mien_find_crossings(varied->heat.mesh.topology, varied->heat.mesh.points) : NULL;
        g_assert_true(!crosses || !memchr(crosses, TRUE, varied->heat.mesh.topology->triangle_count));
    }
    assert_survives_the_cache(skin);
    assert_head(skin, rig);
}

static void test_a_fold_in_the_neutral_is_smoothed_out(void)
{
    g_autoptr(MienMesh) sheet = test_bar_sheet();
    sheet->points[41].x += 7;
    g_autoptr(MienShell) shell = mien_shell_new(sheet, 1, 4, NULL);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        shell->thickness[vertex] = 2;
    assert_sound(shell);
    g_assert_cmpfloat(mien_distance(shell->sheet.points[20], sheet->points[20]), ==, 0);
}

static void test_crossing_triangles_are_found(void)
{
    const MienVec3 points[] = {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {1, 1, -1}, {1, 1, 1},
                               {9, 9, 0}, {1, 1, 2}, {1, 1, 3}, {9, 9, 2}};
    g_autoptr(MienTopology) topology = mien_sheet_topology(9, (int[]){0, 1, 2, 3, 4, 5, 6, 7, 8}, 3);
    g_autofree guint8 *crosses = mien_find_crossings(topology, points);
    g_assert_true(crosses[0] && crosses[1] && !crosses[2]);
}

static void test_a_painted_skin_fills_the_gap_to_an_understructure(void)
{
    g_autoptr(MienMesh) sheet = test_bar_sheet(), ramp = test_bar_sheet();
    g_autoptr(MienMask) area = mien_mask_new(sheet, 1);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        MienVec3 at = sheet->points[vertex];
        area->weights[vertex] = 1 - at.x / 124;
        ramp->points[vertex] = (MienVec3){2 * at.x - 20, -2 - (2 * at.x - 20) / 10, 2 * at.z - 7};
    }
    MienSkinOptions options = {4, 300, 1, 1, area, ramp};
    g_autoptr(MienSkinVolume) skin = mien_skin_volume_new(sheet, &options, NULL, NULL);
    for (int vertex = 0; vertex < skin->shell->sheet.topology->vertex_count; vertex++)
        g_assert_cmpfloat_with_epsilon(skin->shell->thickness[vertex], 2 + skin->shell->sheet.points[vertex].x / 10,
                                       1e-3);
    g_assert_cmpfloat_with_epsilon(assert_sound(skin->shell), 62 * TEST_BAR_WIDTH * (2 + 3.1), 5);

    g_autoptr(GError) astray = NULL, faint = NULL;
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        ramp->points[vertex].z += 100;
    g_assert_null(mien_skin_volume_new(sheet, &options, NULL, &astray));
    assert_contains(astray->message, "The understructure lies under only 0%");
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        area->weights[vertex] = 0.2f;
    g_assert_null(mien_skin_volume_new(sheet, &options, NULL, &faint));
    assert_contains(faint->message, "The skin has no area");
}

static void test_a_mould_leaves_room_for_just_the_skin(void)
{
    g_autoptr(MienMesh) sheet = test_bar_sheet();
    g_autoptr(MienMask) all = mien_mask_new(sheet, 1);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        MienVec3 at = sheet->points[vertex];
        sheet->points[vertex] = (MienVec3){at.x / 3, at.x / 50 - at.z * 2, -powf(at.x - 47, 2) / 400};
        all->weights[vertex] = 1;
    }
    g_autoptr(MienSkinVolume) skin = mien_skin_volume_new(sheet, &(MienSkinOptions){4, 300, 1, 1, all}, NULL, NULL);
    g_autoptr(MienHeatMap) undercuts = NULL;
    g_autoptr(MienMould) mould = mien_mould_new(skin, &(MienMouldOptions){2, 1, 10, 6, 2}, &undercuts, NULL, NULL);
    g_assert_cmpint(mould->part_count, ==, 3);
    g_autoptr(MienSurface) cast = mien_surface_new(skin->heat.mesh.topology, skin->heat.mesh.points, NULL);
    for (int part = 0, genus; part < mould->part_count; part++) {
        g_autoptr(MienMesh) mesh = mien_mould_part(mould, part);
        assert_watertight(mesh, &genus);
        g_assert_cmpint(genus, ==, part == 0 ? 1 + mould->vent_count : 0);
        g_assert_cmpfloat(mould->parts[part].undercut_mm2, ==, 0);
        /* No part reaches into the skin, and each touches it. */
        int touching = 0;
        for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++) {
            MienHit hit;
            if (!mien_surface_nearest(cast, mesh->points[vertex], 2, &hit))
                continue;
            touching += hit.distance < 0.05f;
            g_assert_true(hit.distance < 0.3f || mien_dot(mien_subtract(mesh->points[vertex], hit.position),
                                                          hit.normal) > -0.99f * hit.distance);
        }
        g_assert_cmpint(touching, >, 300);
    }
    g_assert_cmpint(mould->vent_count, >=, 1);
    assert_survives_the_cache(mould);
}

static char *read_text(const char *name)
{
    g_autofree char *path = test_path(name);
    char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

#define RUN                                                                                                            \
    "mien-cli run job/physical-skin.miengraph --project p.mien --set skin.elements=600 --set optimise.samples=12 "     \
    "--set optimise.iterations=1 --set mould.cell=4 --set mould.parts=2 "

static void test_the_sample_ends_in_a_report_a_mould_and_motors(void)
{
    assert_runs("mien-cli sample job --scans 2 --triangles 6000 --texture-size 64");
    g_autoptr(TestOutcome) outcome = test_succeeded(test_run(RUN "--json"));
    g_assert_cmpfloat(test_number(outcome, "nodes.optimise.figures.miss_lowered_percent"), >, 0);
    g_assert_cmpfloat(test_number(outcome, "nodes.mould.figures.undercut_mm2"), >, 0);
    static const char *const texts[][2] = {{"out/report.html", "Force on each link"},
                                           {"out/motors/expressions.csv", "\nneutral,"},
                                           {"out/motors/forces.csv", "lip_lower"},
                                           {"out/motors/take.csv", "\n299,"},
                                           {"out/motors/head.csv", ".rz"}};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autofree char *text = read_text(texts[i][0]);
        assert_contains(text, texts[i][1]);
    }
    static const char *const solids[] = {"skin", "core", "outer-1", "outer-2"};
    for (gsize i = 0; i < G_N_ELEMENTS(solids); i++) {
        g_autofree char *name = g_strdup_printf("out/fabrication/%s.stl", solids[i]), *path = test_path(name);
        g_autoptr(MienScan) solid = mien_mesh_file_read_scan(path, NULL, NULL);
        int genus;
        g_assert_cmpfloat(assert_watertight(&solid->mesh, &genus), >, 50000);
    }
    static const char *const bad[][2] = {
        {"--set before.iterations=1 --node before", "does not converge"},
        {"--set silicone.poisson=0.5 --node silicone", "The material is impossible"},
        {"--set actuators.links=0 --set actuators.rim=0 --set actuators.still=0 --node actuators",
         "The skin is not attached"}};
    for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(TestOutcome) failed = test_run(RUN "%s", bad[i][0]);
        g_assert_cmpint(failed->status, ==, 1);
        assert_contains(failed->err, bad[i][1]);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/skin/a-face-in-any-unit-and-axes-gets-a-sound-skin-and-a-head",
                    test_a_face_in_any_unit_and_axes_gets_a_sound_skin_and_a_head);
    g_test_add_func("/skin/a-fold-in-the-neutral-is-smoothed-out", test_a_fold_in_the_neutral_is_smoothed_out);
    g_test_add_func("/skin/crossing-triangles-are-found", test_crossing_triangles_are_found);
    g_test_add_func("/skin/a-painted-skin-fills-the-gap-to-an-understructure",
                    test_a_painted_skin_fills_the_gap_to_an_understructure);
    g_test_add_func("/skin/a-mould-leaves-room-for-just-the-skin", test_a_mould_leaves_room_for_just_the_skin);
    g_test_add_func("/skin/the-sample-ends-in-a-report-a-mould-and-motors",
                    test_the_sample_ends_in_a_report_a_mould_and_motors);
    return g_test_run();
}
