#include "core/align/units.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/bands.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/rig/reconstruct.h"
#include "core/rig/transfer.h"
#include "core/sample/sample.h"
#include "tests/rig/sheet-rig.h"
#include "tests/support/program.h"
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

/* A blink never moves the mouth, and nothing moves the back of the skull. */
static void assert_shapes_keep_their_areas(const MienRig *rig)
{
    const MienLocators *locators = template->neutral.locators;
    MienVec3 lip = locators->points[mien_locators_find(locators, "lip_lower")];
    const MienVec3 *blink = mien_rig_shape(rig, mien_names_find(rig->shape_names, rig->shape_count, "eyeBlinkLeft"));
    for (int v = 0; v < rig->neutral.topology->vertex_count; v++) {
        MienVec3 point = template->neutral.points[v];
        if (mien_distance(point, lip) * CENTIMETRE_MM < 25)
            g_assert_cmpfloat(mien_length(blink[v]), ==, 0);
        for (int shape = 0; point.y > 2 && point.z < -4 && shape < rig->shape_count; shape++)
            g_assert_cmpfloat(mien_length(mien_rig_shape(rig, shape)[v]), ==, 0);
    }
}

static void test_the_rig_moves_like_the_actor(gconstpointer data)
{
    Delivery delivery = GPOINTER_TO_INT(data);
    g_autoptr(MienRig) transferred = mien_rig_transfer(template, &truth->neutral);
    g_autoptr(MienRig) rig = reconstruct(delivery);
    g_test_message("%.3f mm, against %.3f for the template's shapes", error_mm(rig), error_mm(transferred));
    g_assert_cmpfloat(error_mm(rig), <, error_mm(transferred) * (delivery == UNLABELLED ? 0.8 : 0.2));
    g_assert_cmpint(rig->neutral.locators->count, >=, template->neutral.locators->count);

    assert_shapes_keep_their_areas(rig);
}

typedef struct {
    int shape;
    MienVec3 centre;
} Eye;

static Eye find_left_eye(void)
{
    Eye eye = {mien_names_find(template->shape_names, template->shape_count, "eyeBlinkLeft")};
    const MienVec3 *blink = mien_rig_shape(template, eye.shape);
    int fastest = 0;
    for (int v = 0; v < template->neutral.topology->vertex_count; v++)
        fastest = mien_length(blink[v]) > mien_length(blink[fastest]) ? v : fastest;
    eye.centre = mien_add_scaled(template->neutral.points[fastest], blink[fastest], 0.5f);
    return eye;
}

/* The lids that meet on the template must meet on `rig`: no gap, and no passing through. */
static void assert_the_blink_closes(const MienRig *rig)
{
    int count = template->neutral.topology->vertex_count, shape = find_left_eye().shape, contacts = 0;
    const MienVec3 *rest = template->neutral.points, *blink = mien_rig_shape(template, shape);
    const MienVec3 *own_rest = rig->neutral.points, *own = mien_rig_shape(rig, shape);
    g_autoptr(MienParts) parts = mien_parts_new(template->neutral.topology, rest);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count && mien_length(blink[a]) > 0.5f && parts->of_vertex[a] == parts->skin; b++) {
            MienVec3 gap = mien_subtract(mien_add(rest[a], blink[a]), mien_add(rest[b], blink[b]));
            if (mien_length(gap) > 0.1f || rest[a].y - rest[b].y < 0.6f || parts->of_vertex[b] != parts->skin)
                continue;
            float own_gap = own_rest[a].y + own[a].y - own_rest[b].y - own[b].y;
            g_assert_cmpfloat_with_epsilon(own_gap * CENTIMETRE_MM, gap.y * CENTIMETRE_MM, 0.35);
            contacts++;
        }
    g_assert_cmpint(contacts, >, 3);
}

/* The template's head, with the left eye this many times as tall. */
static MienMesh *with_resized_eye(float size)
{
    MienVec3 centre = find_left_eye().centre;
    MienMesh *head = mien_mesh_new(template->neutral.topology, mien_mesh_copy_points(&template->neutral));
    for (int v = 0; v < head->topology->vertex_count; v++)
        head->points[v].y += (size - 1) * (head->points[v].y - centre.y) *
                             mien_smoothstep(2.5f, 1, mien_distance(head->points[v], centre));
    return head;
}

static void test_blinks_close_on_other_eyes(gconstpointer percent)
{
    g_autoptr(MienMesh) head = with_resized_eye(GPOINTER_TO_INT(percent) / 100.0f);
    g_autoptr(MienRig) rig = mien_rig_transfer(template, head);
    assert_the_blink_closes(rig);
    assert_shapes_keep_their_areas(rig);
}

/* Eyes that open very wide teach the blink, which moves the lid the opposite way, to go too far. */
static void test_a_blink_that_no_scan_shows_still_closes(void)
{
    g_autoptr(MienMesh) head = with_resized_eye(1.2f);
    g_autoptr(MienRig) actor = mien_rig_transfer(template, head);
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    g_assert_true(mien_expressions_add(expressions, "neutral", head, NULL, NULL));
    g_autofree float *weights = g_new0(float, template->shape_count);
    int wide = mien_names_find(template->shape_names, template->shape_count, "eyeWideLeft");
    weights[wide] = 1.6f;
    mien_rig_evaluate(actor, weights, head->points);
    g_autoptr(MienPose) pose = mien_pose_new(1, template->shape_names + wide, (float[]){1});
    mien_mesh_set_pose(head, pose);
    g_assert_true(mien_expressions_add(expressions, "wide", head, NULL, NULL));
    g_autoptr(MienTake) poses = NULL;
    g_autoptr(MienRig) rig =
        mien_rig_reconstruct(expressions, &(MienReconstructOptions){25, 20, 1, 1}, &poses, NULL, NULL);
    assert_the_blink_closes(rig);
}

static void test_transfer_to_the_same_face_changes_nothing(void)
{
    g_autoptr(MienRig) rig = mien_rig_transfer(template, &template->neutral);
    for (int i = 0; i < template->shape_count * template->neutral.topology->vertex_count; i++)
        g_assert_cmpfloat(mien_distance(rig->offsets[i], template->offsets[i]) * CENTIMETRE_MM, <, 0.001);
}

static void test_units_are_told_from_the_fitted_size(void)
{
    g_assert_cmpfloat(mien_unit_from_fit(11.5, 0), ==, 10);
    g_assert_cmpfloat(mien_unit_from_fit(900, 10), ==, 1000);
    g_assert_cmpfloat(mien_unit_from_fit(4, 0), ==, 0);
    g_assert_cmpfloat(mien_unit_from_fit(4.1, 4), ==, 4);
}

static void test_another_topology_is_refused(void)
{
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    g_autoptr(MienMesh) sheet = test_sheet_new(2);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_expressions_add(expressions, "smile", sheet, NULL, &error));
    assert_contains(error->message, "“smile” has 9 vertices");
}

static const char ONE_NODE_GRAPH[] =
    "{\"format\": \"miengraph\", \"version\": 1, \"nodes\": ["
    "{\"name\": \"template\", \"type\": \"rig-import\", \"parameters\": {\"path\": \"template\"}},"
    "{\"name\": \"scans\", \"type\": \"scan-import\", \"parameters\": {\"path\": \"scans\"}},"
    "{\"name\": \"rig\", \"type\": \"rig-reconstruction\"}, {\"name\": \"export\", \"type\": \"export-rig\"}],"
    "\"wires\": [{\"from\": \"template.rig\", \"to\": \"rig.template\"},"
    "{\"from\": \"scans.scans\", \"to\": \"rig.expressions\"}, {\"from\": \"rig.rig\", \"to\": \"export.rig\"}]}";

static void write_sheet_shoot(void)
{
    g_autoptr(MienRig) sheet = sheet_template();
    g_autoptr(MienRig) actor = sheet_actor(sheet);
    g_autofree char *template_path = test_path("template"), *scans_path = test_path("scans");
    g_assert_true(mien_rig_folder_write(sheet, &(MienDestination){template_path}, NULL));
    static const char *const names[] = {"neutral.obj", "jaw.obj", "<smile>.obj"};
    static const float poses[][SHAPE_COUNT] = {{0}, {[JAW] = 0.8f}, {[SMILE] = 0.8f}};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MienMesh) scan = sheet_scan(actor, poses[i], FALSE, NULL);
        g_assert_true(mien_mesh_file_write(scan, &(MienDestination){scans_path}, names[i], NULL));
    }
    g_free(test_write("scans/poses.csv", "scan,jaw\njaw,0.8\n"));
    g_free(test_write("range.csv", "time,jaw,smile\n0,0,0\n1,1,0.5\n"));
    g_free(test_write("one.miengraph", ONE_NODE_GRAPH));
}

static void test_the_stages_give_what_the_one_node_does(void)
{
    write_sheet_shoot();
    const char *settings =
        "--set rig.likeness=0.9 --set rig.sharpness=0.8 --set rig.cut_off=35 --set rig.region_size=25";
    assert_runs("mien-cli run one.miengraph --out one %s", settings);
    assert_runs("mien-cli run reconstruct-rig --set template=template --set expressions=scans --project p.mien %s",
                settings);
    assert_runs("diff -r one/rig out/rig");
    g_autoptr(TestOutcome) report = test_run("cat out/report.html");
    assert_contains(report->out, "<tr><td>brow_L<td><meter max=100 value=0>");
    assert_contains(report->out, "<th>&lt;smile&gt;<td");
    g_autoptr(TestOutcome) weights = test_run("mien-cli info out/scan-weights.csv --json");
    g_assert_cmpfloat(test_number(weights, "frames"), ==, 3);

    g_autoptr(TestOutcome) slid =
        test_succeeded(test_run("mien-cli run p.mien --node rig --set rig.likeness=0.5 --json"));
    g_assert_cmpfloat(test_number(slid, "computed"), ==, 1);
    g_autoptr(TestOutcome) ranged = test_succeeded(
        test_run("mien-cli run p.mien --node sources --set range=range.csv --set sources.frame=1 --json"));
    g_assert_cmpfloat(test_number(ranged, "nodes.sources.figures.source:jaw"), >, 0.9);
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
    g_test_add_func("/reconstruct/a-blink-that-no-scan-shows-still-closes",
                    test_a_blink_that_no_scan_shows_still_closes);
    g_test_add_data_func("/transfer/blinks-close-on-larger-eyes", GINT_TO_POINTER(130),
                         test_blinks_close_on_other_eyes);
    g_test_add_data_func("/transfer/blinks-close-on-smaller-eyes", GINT_TO_POINTER(65),
                         test_blinks_close_on_other_eyes);
    g_test_add_func("/transfer/to-the-same-face-changes-nothing", test_transfer_to_the_same_face_changes_nothing);
    g_test_add_func("/graph/the-stages-give-what-the-one-node-does", test_the_stages_give_what_the_one_node_does);
    g_test_add_func("/units/told-from-the-fitted-size", test_units_are_told_from_the_fitted_size);
    return g_test_run();
}
