/* The sample's scans, take and files agree with its truth. */
#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/io/any-file.h"
#include "core/io/image/jpeg.h"
#include "core/sample/sample.h"
#include "tests/support/support.h"

enum { NEUTRAL, SMILE, SURPRISE };

static MienSample *sample;

static MienVec3 colour_at(const MienImage *image, const MienTopology *topology, MienSurfacePoint at)
{
    MienVec3 uv = {0}, colour;
    for (int corner = 0; corner < 3; corner++) {
        MienVec2 own = topology->uvs[topology->triangle_uvs[at.triangle][corner]];
        uv = mien_add_scaled(uv, (MienVec3){own.x, 1 - own.y, 0}, at.weights[corner]);
    }
    mien_image_sample(image, uv.x * image->width - 0.5f, uv.y * image->height - 0.5f, &colour.x);
    return colour;
}

static void test_scan_shows_the_truth(void)
{
    g_autoptr(MienScan) scan = mien_sample_scan(sample, SURPRISE);
    g_autoptr(MienWrap) truth = mien_sample_true_wrap(sample, SURPRISE);
    g_autoptr(MienImage) diffuse = mien_sample_diffuse(sample, SURPRISE);
    g_autoptr(MienImage) texture = mien_jpeg_decode(scan->textures[0], "texture", MIEN_CONTENT_COLOUR, NULL);
    const MienTopology *topology = scan->mesh.topology;
    g_assert_cmpfloat_with_epsilon(topology->triangle_count, MIEN_SAMPLE_OPTIONS_TINY.scan_triangles, 600);
    g_assert_cmpfloat(mien_mesh_millimetres(&scan->mesh), ==, 1);

    g_autoptr(MienSurface) surface = mien_surface_new(truth->mesh.topology, truth->mesh.points, NULL);
    float distance = 0, colour_error = 0, facing = 0;
    int count = 0;
    for (int triangle = 0; triangle < topology->triangle_count; triangle += 5) {
        MienSurfacePoint corner = {triangle, {1, 0, 0}};
        MienVec3 point =
            mien_transform_point(&truth->from_scan, mien_topology_blend(topology, scan->mesh.points, corner));
        MienHit hit;
        g_assert_true(mien_surface_nearest(surface, point, 0.15f, &hit));
        if (mien_topology_triangle_material(truth->mesh.topology, hit.at.triangle) != 0)
            continue;
        distance += hit.distance;
        colour_error +=
            mien_distance(colour_at(texture, topology, corner), colour_at(diffuse, truth->mesh.topology, hit.at));
        facing +=
            mien_dot(hit.normal, mien_normalise(mien_triangle_cross(scan->mesh.points, topology->triangles[triangle])));
        count++;
    }
    g_assert_cmpfloat(distance / count, <, 0.01);
    g_assert_cmpfloat(colour_error / count, <, 0.03);
    g_assert_cmpfloat(facing / count, >, 0.9);

    const MienLocators *placed = scan->mesh.locators;
    g_assert_cmpstrv(placed->names, truth->mesh.locators->names);
    for (int index = 0; index < placed->count; index++) {
        MienVec3 point = mien_transform_point(&truth->from_scan, placed->points[index]);
        g_assert_cmpfloat(mien_distance(point, truth->mesh.locators->points[index]), <, 0.15);
    }
}

static void test_smile_brings_blood_to_the_cheek(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample);
    g_autoptr(MienImage) rest = mien_sample_diffuse(sample, NEUTRAL), smile = mien_sample_diffuse(sample, SMILE);
    const MienMesh *mesh = &rig->neutral;
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    MienHit cheek, brow;
    g_assert_true(mien_surface_cast(surface, (MienVec3){4, -3.2f, 20}, (MienVec3){0, 0, -1}, 20, &cheek));
    g_assert_true(mien_surface_cast(surface, (MienVec3){0, 5, 20}, (MienVec3){0, 0, -1}, 20, &brow));
    MienVec3 before = colour_at(rest, mesh->topology, cheek.at), after = colour_at(smile, mesh->topology, cheek.at);
    g_assert_cmpfloat(after.x / after.y, >, 1.03f * before.x / before.y);
    g_assert_cmpfloat(colour_at(smile, mesh->topology, brow.at).y, ==, colour_at(rest, mesh->topology, brow.at).y);
}

static void test_same_bytes_on_any_threads(void)
{
    MienScan *scans[2];
    for (int run = 0; run < 2; run++) {
        mien_parallel_set_jobs(run ? 4 : 1);
        g_autoptr(MienSample) fresh = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
        scans[run] = mien_sample_scan(fresh, SMILE);
    }
    mien_parallel_set_jobs(0);
    g_autoptr(MienScan) one = scans[0], many = scans[1];
    g_assert_cmpmem(one->mesh.points, one->mesh.topology->vertex_count * sizeof(MienVec3), many->mesh.points,
                    many->mesh.topology->vertex_count * sizeof(MienVec3));
    g_assert_true(g_bytes_equal(one->textures[0], many->textures[0]));
}

static void test_markers_follow_the_weights(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample);
    g_autoptr(MienTake) take = mien_sample_take(sample), truth = mien_sample_true_weights(sample);
    const MienMesh *mesh = &rig->neutral;
    g_assert_cmpstrv(take->marker_names, mesh->locators->names);
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    g_autofree MienVec3 *points = g_new(MienVec3, mesh->topology->vertex_count);
    int hidden = 0;
    for (int frame = 0; frame < take->frame_count; frame += 6) {
        mien_rig_evaluate(rig, mien_take_weights(truth, frame), points);
        MienTransform head = mien_transform_from_quaternion(truth->head[frame].rotation, truth->head[frame].offset);
        for (int marker = 0; marker < take->marker_count; marker++) {
            MienHit hit;
            g_assert_true(mien_surface_nearest(surface, mesh->locators->points[marker], 0.001f, &hit));
            MienVec3 expected = mien_transform_point(&head, mien_topology_blend(mesh->topology, points, hit.at));
            float millimetres = mien_distance(mien_scale(expected, 10), mien_take_markers(take, frame)[marker]);
            hidden += isnan(millimetres) != 0;
            g_assert_false(millimetres > 0.5f);
        }
    }
    g_assert_cmpint(hidden, >, 0);
    g_assert_cmpint(hidden, <, take->marker_count);
}

static void test_performance_loops(void)
{
    g_autoptr(MienTake) truth = mien_sample_true_weights(sample);
    int last = truth->frame_count - 1;
    g_assert_cmpfloat(mien_distance(truth->head[0].offset, truth->head[last].offset), <, 0.05);
    for (int shape = 0; shape < truth->channel_count; shape++) {
        g_assert_cmpfloat(mien_take_weights(truth, 0)[shape], ==, 0);
        g_assert_cmpfloat(mien_take_weights(truth, last)[shape], <, 0.01);
    }
}

static void test_flow_is_true(void)
{
    g_autoptr(MienImage) from = NULL, to = NULL, flow = NULL;
    mien_sample_flow_pair(sample, &from, &to, &flow);
    float unmoved = 0, followed = 0;
    for (int y = 2; y < from->height - 2; y++)
        for (int x = 2; x < from->width - 2; x++) {
            const float *shift = (const float *)flow->pixels + mien_image_index(flow, x, y);
            float red = mien_image_get(from, mien_image_index(from, x, y)), there[3];
            mien_image_sample(to, x + shift[0], y + shift[1], there);
            followed += fabsf(there[0] - red);
            unmoved += fabsf(mien_image_get(to, mien_image_index(to, x, y)) - red);
        }
    g_assert_cmpfloat(followed, <, unmoved / 3);
}

static void test_files_read_back(void)
{
    static const char *const files[] = {
        "template",
        "scans/neutral.obj",
        "scans/smile.obj",
        "scans/smile.locators.json",
        "scans/poses.csv",
        "take.trc",
        "images/smile.png",
        "flow/from.png",
        "flow/to.png",
        "truth/flow.flo",
        "truth/rig/shapes/jawOpen.obj",
        "truth/weights.csv",
        "truth/wrapped/smile.obj",
        "truth/wrapped/poses.csv",
        "truth/wrapped/neutral.locators.json",
    };
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = test_path("sample");
    mien_sample_write(folder, &(MienSampleOptions){2, 2000, 64}, NULL, &error);
    g_assert_no_error(error);
    for (gsize index = 0; index < G_N_ELEMENTS(files); index++) {
        g_autofree char *path = g_build_filename(folder, files[index], NULL);
        g_autoptr(MienValue) value = mien_any_file_read(path, NULL, &error);
        g_assert_no_error(error);
        if (g_str_equal(files[index], "scans/smile.obj"))
            g_assert_cmpint(((MienScan *)value)->texture_count, ==, 1);
    }
}

static void test_refusals(void)
{
    g_autofree char *folder = test_path("sample"), *file = test_write("file", "");
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_sample_write(folder, &(MienSampleOptions){0, 2000, 64}, NULL, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_USAGE);
    assert_contains(error->message, "scans");
    g_clear_error(&error);

    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(MienProgress) progress = mien_progress_new(cancellable);
    g_cancellable_cancel(cancellable);
    g_assert_false(mien_sample_write(folder, &MIEN_SAMPLE_OPTIONS_TINY, progress, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_CANCELLED);
    g_assert_false(g_file_test(folder, G_FILE_TEST_EXISTS));
    g_clear_error(&error);

    g_assert_false(mien_sample_write(file, &MIEN_SAMPLE_OPTIONS_TINY, NULL, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_STORAGE);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    g_test_add_func("/sample/scan/shows-the-truth", test_scan_shows_the_truth);
    g_test_add_func("/sample/scan/smile-brings-blood-to-the-cheek", test_smile_brings_blood_to_the_cheek);
    g_test_add_func("/sample/scan/same-bytes-on-any-threads", test_same_bytes_on_any_threads);
    g_test_add_func("/sample/take/markers-follow-the-weights", test_markers_follow_the_weights);
    g_test_add_func("/sample/take/performance-loops", test_performance_loops);
    g_test_add_func("/sample/flow-is-true", test_flow_is_true);
    g_test_add_func("/sample/write/files-read-back", test_files_read_back);
    g_test_add_func("/sample/write/refusals", test_refusals);
    int status = g_test_run();
    mien_sample_free(sample);
    return status;
}
