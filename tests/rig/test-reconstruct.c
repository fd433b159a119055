#include "core/geometry/adjacency.h"
#include "core/geometry/bands.h"
#include "core/rig/reconstruct.h"
#include "core/rig/transfer.h"
#include "core/sample/sample.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

#define SCAN_COUNT 8
#define CENTIMETRE_MM 10

static MienSample *sample;
static MienRig *template, *truth;

static void test_mesh_bands_add_up_and_split_at_the_cut_off(void)
{
    g_autoptr(MienMesh) neutral = test_sheet_new(60);
    const float wavelengths[] = {240, 60, 30}, cut_off = 60;
    for (gsize i = 0; i < G_N_ELEMENTS(wavelengths); i++) {
        g_autoptr(MienMesh) rippled = test_sheet_new(60);
        for (int v = 0; v < neutral->topology->vertex_count; v++)
            rippled->points[v].z = cosf(2 * (float)G_PI * rippled->points[v].x / wavelengths[i]);
        g_autoptr(MienMesh) low = NULL;
        g_autoptr(MienMesh) high = NULL;
        g_assert_true(mien_separate_mesh(rippled, neutral, cut_off, &low, &high, NULL));
        for (int v = 0; v < neutral->topology->vertex_count; v++) {
            g_assert_cmpfloat_with_epsilon(low->points[v].z + high->points[v].z, rippled->points[v].z, 1e-5);
            g_assert_cmpfloat_with_epsilon(low->points[v].z,
                                           rippled->points[v].z / (1 + powf(cut_off / wavelengths[i], 2)), 0.06);
        }
    }
}

/* The mean distance between how the two rigs move the skin, over the scans' poses. */
static float error_mm(const MienRig *rig)
{
    int count = truth->neutral.topology->vertex_count, moving = 0;
    g_autofree MienVec3 *posed = g_new(MienVec3, count);
    g_autofree float *weights = g_new(float, truth->shape_count);
    MienTransform to_truth;
    g_assert_true(mien_transform_fit(rig->neutral.points, truth->neutral.points, NULL, count, TRUE, &to_truth));
    g_assert_cmpfloat_with_epsilon(to_truth.scale, 1, 1e-3);
    float sum = 0;
    for (int scan = 1; scan < SCAN_COUNT; scan++) {
        g_autoptr(MienWrap) wrap = mien_sample_true_wrap(sample, scan);
        for (int shape = 0; shape < truth->shape_count; shape++)
            weights[shape] = mien_pose_weight(wrap->mesh.pose, truth->shape_names[shape]);
        mien_rig_evaluate(rig, weights, posed);
        for (int v = 0; v < count; v++)
            if (mien_distance(wrap->mesh.points[v], truth->neutral.points[v]) > 0) {
                sum += mien_distance(mien_transform_point(&to_truth, posed[v]), wrap->mesh.points[v]);
                moving++;
            }
    }
    return CENTIMETRE_MM * sum / moving;
}

typedef enum { AS_WRAPPED, SCATTERED, UNLABELLED } Delivery;

static MienMesh *deliver(int scan, Delivery delivery)
{
    g_autoptr(MienWrap) wrap = mien_sample_true_wrap(sample, scan);
    if (delivery == AS_WRAPPED)
        return mien_value_ref(wrap);
    MienMesh *mesh = mien_mesh_new(wrap->mesh.topology, mien_mesh_copy_points(&wrap->mesh));
    mien_mesh_set_pose(mesh, delivery == UNLABELLED ? NULL : wrap->mesh.pose);
    MienTransform placement = mien_transform_from_quaternion((MienQuaternion){1, scan, 2, 3}, (MienVec3){scan, 2, -1});
    placement.scale = scan % 2 ? 10 : 0.01; /* millimetres and metres */
    for (int v = 0; v < mesh->topology->vertex_count; v++)
        mesh->points[v] = mien_transform_point(&placement, mesh->points[v]);
    return mesh;
}

static MienRig *reconstruct(Delivery delivery)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    for (int scan = 0; scan < SCAN_COUNT; scan++) {
        g_autoptr(MienMesh) mesh = deliver(scan, delivery);
        g_assert_true(mien_expressions_add(expressions, "scan", mesh, NULL, NULL));
    }
    g_autoptr(MienTake) poses = NULL;
    MienRig *rig = mien_rig_reconstruct(expressions, &(MienReconstructOptions){25, 20, 1, 1}, &poses, NULL, NULL);
    g_assert_cmpint(poses->frame_count, ==, SCAN_COUNT);
    g_assert_cmpstrv(rig->shape_names, template->shape_names);
    return rig;
}

static void test_the_rig_moves_like_the_actor(gconstpointer data)
{
    Delivery delivery = GPOINTER_TO_INT(data);
    g_autoptr(MienRig) transferred = mien_rig_transfer(template, &truth->neutral);
    g_autoptr(MienRig) rig = reconstruct(delivery);
    g_test_message("%.3f mm, against %.3f for the template's shapes", error_mm(rig), error_mm(transferred));
    g_assert_cmpfloat(error_mm(rig), <, error_mm(transferred) * (delivery == UNLABELLED ? 1 : 0.4));
    g_assert_cmpint(rig->neutral.locators->count, >=, template->neutral.locators->count);

    const MienLocators *locators = rig->neutral.locators;
    MienVec3 chin = locators->points[mien_locators_find(locators, "chin")];
    const MienVec3 *blink = mien_rig_shape(rig, mien_names_find(rig->shape_names, rig->shape_count, "eyeBlinkLeft"));
    for (int v = 0; v < rig->neutral.topology->vertex_count; v++)
        if (mien_distance(rig->neutral.points[v], chin) * CENTIMETRE_MM < 50)
            g_assert_cmpfloat(mien_length(blink[v]) * CENTIMETRE_MM, <, 0.01);
}

/* Eyes made 30% taller: the lids that meet on the template must still meet. */
static void test_blinks_close_on_larger_eyes(void)
{
    int count = template->neutral.topology->vertex_count, contacts = 0;
    int shape = mien_names_find(template->shape_names, template->shape_count, "eyeBlinkLeft"), fastest = 0;
    const MienVec3 *rest = template->neutral.points, *blink = mien_rig_shape(template, shape);
    for (int v = 0; v < count; v++)
        fastest = mien_length(blink[v]) > mien_length(blink[fastest]) ? v : fastest;
    MienVec3 centre = mien_add_scaled(rest[fastest], blink[fastest], 0.5f);
    g_autoptr(MienMesh) wide = mien_mesh_new(template->neutral.topology, mien_mesh_copy_points(&template->neutral));
    for (int v = 0; v < count; v++)
        wide->points[v].y += 0.3f * (rest[v].y - centre.y) * mien_smoothstep(2.5f, 1, mien_distance(rest[v], centre));
    g_autoptr(MienRig) rig = mien_rig_transfer(template, wide);
    const MienVec3 *own = mien_rig_shape(rig, shape);
    g_autoptr(MienParts) parts = mien_parts_new(template->neutral.topology, rest);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count && mien_length(blink[a]) > 0.5f && parts->of_vertex[a] == parts->skin; b++) {
            MienVec3 gap = mien_subtract(mien_add(rest[a], blink[a]), mien_add(rest[b], blink[b]));
            if (mien_length(gap) > 0.1f || rest[a].y - rest[b].y < 0.6f || parts->of_vertex[b] != parts->skin)
                continue;
            float own_gap = wide->points[a].y + own[a].y - wide->points[b].y - own[b].y;
            g_assert_cmpfloat_with_epsilon(own_gap * CENTIMETRE_MM, gap.y * CENTIMETRE_MM, 0.5);
            contacts++;
        }
    g_assert_cmpint(contacts, >, 3);
}

static void test_another_topology_is_refused(void)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    g_autoptr(MienMesh) sheet = test_sheet_new(2);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_expressions_add(expressions, "smile", sheet, NULL, &error));
    assert_contains(error->message, "“smile” has 9 vertices");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    MienSampleOptions options = MIEN_SAMPLE_OPTIONS_TINY;
    options.scan_count = SCAN_COUNT;
    g_autoptr(MienSample) owned_sample = sample = mien_sample_new(&options);
    g_autoptr(MienRig) owned_template = template = mien_sample_template(sample);
    g_autoptr(MienRig) owned_truth = truth = mien_sample_true_rig(sample);
    g_test_add_func("/bands/add-up-and-split-at-the-cut-off", test_mesh_bands_add_up_and_split_at_the_cut_off);
    g_test_add_data_func("/reconstruct/from-wraps", GINT_TO_POINTER(AS_WRAPPED), test_the_rig_moves_like_the_actor);
    g_test_add_data_func("/reconstruct/from-any-unit-and-place", GINT_TO_POINTER(SCATTERED),
                         test_the_rig_moves_like_the_actor);
    g_test_add_data_func("/reconstruct/without-poses", GINT_TO_POINTER(UNLABELLED), test_the_rig_moves_like_the_actor);
    g_test_add_func("/reconstruct/another-topology-is-refused", test_another_topology_is_refused);
    g_test_add_func("/transfer/blinks-close-on-larger-eyes", test_blinks_close_on_larger_eyes);
    return g_test_run();
}
