#include "core/base/parallel.h"
#include "core/io/basis-folder.h"
#include "core/io/image/image-file.h"
#include "core/io/json-file.h"
#include "core/pca/compress.h"
#include "core/pca/drive.h"
#include "core/pca/geometry.h"
#include "core/pca/track.h"
#include "tests/pca/scenery.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

#define WIDTH 61
#define HEIGHT 45
#define ITEMS 4

static const char *const names[] = {"neutral", "left", "right", "both", "small"};

/* Tile 1002 wrinkles on its left, on its right, or on both; tile 1001 hardly changes. */
static MienMap *load(gpointer data, int item, GError **error)
{
    g_autoptr(MienImage) still = mien_image_new(8, 8, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    mien_image_set(still, 0, item * 0.01f);
    g_autoptr(MienImage) face = mien_image_new(item < ITEMS ? WIDTH : 9, HEIGHT, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < face->width; x++) {
            float depth = (item & 1) * mien_smoothstep(26, 16, x) + (item >> 1) * mien_smoothstep(34, 44, x);
            for (int c = 0; c < 3; c++)
                mien_image_set(face, mien_image_index(face, x, y) + c,
                               0.4f + x * 0.002f + depth * sinf(y) * (0.2f - 0.05f * c));
        }
    MienMap *map = mien_map_new(1001, still);
    mien_map_add_tile(map, 1002, face);
    return map;
}

static MienBasis *compress(gboolean has_neutral, int components, int regions, const MienMask *painted)
{
    return mien_pca_compress(&(MienMapSet){ITEMS, (char *const *)names, has_neutral, load}, components, regions,
                             painted, NULL, NULL);
}

/* The largest difference from an item, in bytes. */
static float miss(const MienBasis *basis, const float *weights, int item)
{
    g_autoptr(MienMap) original = load(NULL, item, NULL), decoded = mien_basis_decode(basis, weights);
    float worst = 0;
    for (int i = 0; i < WIDTH * HEIGHT * 3; i++)
        worst = fmaxf(worst,
                      fabsf(mien_image_get(original->tiles[1].image, i) - mien_image_get(decoded->tiles[1].image, i)));
    return 255 * worst;
}

static void test_regions_help(void)
{
    g_autoptr(MienBasis) plain = compress(TRUE, 1, 1, NULL), regional = compress(TRUE, 1, 2, NULL);
    g_assert_cmpint(regional->udim, ==, 1002);
    g_assert_cmpfloat(miss(plain, mien_basis_weights(plain, 1), 1), >, 15);
    for (int item = 0; item < ITEMS; item++)
        g_assert_cmpfloat(miss(regional, mien_basis_weights(regional, item), item), <, item == 0 ? 0.01 : 2.5);
}

static void test_more_components_than_modes(void)
{
    mien_parallel_set_jobs(1);
    g_autoptr(MienBasis) basis = compress(FALSE, 14, 8, NULL);
    for (int item = 0; item < ITEMS; item++)
        g_assert_cmpfloat(miss(basis, mien_basis_weights(basis, item), item), <, 1.5);
    mien_parallel_set_jobs(3);
    g_autoptr(MienBasis) again = compress(FALSE, 14, 8, NULL);
    g_assert_cmpmem(again->components[0]->pixels, WIDTH * HEIGHT * 4, basis->components[0]->pixels, WIDTH * HEIGHT * 4);
    g_autoptr(GError) error = NULL;
    g_assert_null(
        mien_pca_compress(&(MienMapSet){ITEMS + 1, (char *const *)names, TRUE, load}, 4, 1, NULL, NULL, &error));
    assert_contains(error->message, "“small” is 9 × 45");
}

static MienImage *read_listed(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return mien_image_read(path, MIEN_CONTENT_DATA, NULL);
}

/* Follows the manual, with nothing but the files. */
static void test_decode_from_files(void)
{
    g_autoptr(MienBasis) basis = compress(TRUE, 3, 4, NULL);
    g_autofree char *folder = test_path("textures"), *path = test_path("textures/manifest.json");
    g_assert_true(mien_basis_folder_write(basis, &(MienDestination){folder}, NULL));
    g_autoptr(JsonObject) manifest = mien_json_read_object(path, NULL);
    g_autoptr(MienImage) base = read_listed(folder, mien_member_text(manifest, "base", NULL));
    g_autoptr(MienImage) components =
        read_listed(folder, mien_element_text(mien_member_array(manifest, "components"), 0, NULL));
    g_autoptr(MienImage) regions =
        read_listed(folder, mien_element_text(mien_member_array(manifest, "regions"), 0, NULL));
    JsonArray *weights = mien_member_array(mien_member_object(manifest, "weights"), "both");
    g_autoptr(MienMap) decoded = mien_basis_decode(basis, mien_basis_weights(basis, 3));
    for (int i = 0; i < WIDTH * HEIGHT * 3; i++) {
        int pixel = i / 3, y = pixel / WIDTH;
        float masks[4];
        mien_image_sample(regions, (pixel % WIDTH + 0.5f) / WIDTH * regions->width - 0.5f,
                          (y + 0.5f) / HEIGHT * regions->height - 0.5f, masks);
        double sample = mien_image_get(base, i);
        for (int r = 0; r < mien_member_index(manifest, "region_count", 0); r++)
            for (int k = 0; k < mien_member_index(manifest, "component_count", 0); k++)
                sample += masks[r] * mien_element_number(json_array_get_array_element(weights, r), 3 * k + i % 3, NAN) *
                          (((guint8 *)components->pixels)[4 * pixel + k] - 128) / 127;
        g_assert_cmpfloat_with_epsilon(sample, mien_image_get(decoded->tiles[1].image, i), 0.501 / 255);
    }
}

/* Only "both" was scanned as a pose of the two shapes, yet each alone brings just its own side's wrinkles. */
static void test_shapes_drive_painted_regions(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(12);
    for (int i = 0; i < sheet->topology->uv_count; i++)
        sheet->topology->uvs[i].x += 1;
    g_autoptr(MienMask) painted = mien_mask_new(sheet, 1);
    g_autoptr(MienRig) rig = mien_rig_new(sheet, 2, (char *const *)names + 1);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        MienVec3 p = sheet->points[vertex];
        painted->weights[vertex] = mien_smoothstep(130, 110, p.x);
        mien_rig_shape(rig, 0)[vertex].y = p.x < 70 ? p.y / 10 : 0;
        mien_rig_shape(rig, 1)[vertex].y = p.x > 170 ? p.y / 10 : 0;
    }
    g_autoptr(MienBasis) basis = compress(TRUE, 2, 8, painted);
    g_assert_cmpint(basis->region_count, ==, 2);
    g_autoptr(MienTake) poses = mien_take_new(ITEMS, 0, NULL, 2, rig->shape_names);
    mien_take_weights(poses, 3)[0] = mien_take_weights(poses, 3)[1] = 1;
    g_autoptr(MienPerformance) performance = mien_performance_new(rig, NULL, NULL, basis);
    g_assert_true(mien_performance_drive_textures(performance, poses, NULL));
    for (int item = 0; item < ITEMS; item++) {
        float weights[2 * 2 * MIEN_BASIS_CHANNELS];
        mien_performance_texture_weights(performance, (float[]){item & 1, item >> 1}, weights);
        g_assert_cmpfloat(miss(basis, weights, item), <, 3.5);
    }
    performance->take = mien_take_new(1, 0, NULL, 2, rig->shape_names);
    performance->take->weights[0] = 1;
    g_autoptr(MienTake) shares = mien_performance_texture_track(performance, MIEN_TRACK_SHARES, NULL, NULL);
    g_assert_cmpstr(shares->channel_names[3], ==, "diffuse.0.both");
    g_assert_cmpfloat_with_epsilon(shares->weights[3], 1, 0.05);
    g_assert_cmpfloat_with_epsilon(shares->weights[ITEMS + 3], 0, 0.05);
    g_autoptr(MienTake) weights = mien_performance_texture_track(performance, MIEN_TRACK_WEIGHTS, NULL, NULL);
    g_assert_cmpstr(weights->channel_names[11], ==, "diffuse.1.1.b");
    g_assert_cmpfloat(miss(basis, weights->weights, 1), <, 3.5);
}

/* Two scans that pull the skin opposite ways cancel in motion, and must not both be shown for a shape between them. */
static void test_opposed_scans_do_not_cancel(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(4);
    for (int i = 0; i < sheet->topology->uv_count; i++)
        sheet->topology->uvs[i].x += 1;
    g_autoptr(MienRig) rig = mien_rig_new(sheet, 3, (char *const *)names + 1);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        MienVec3 p = sheet->points[vertex];
        mien_rig_shape(rig, 0)[vertex] = (MienVec3){p.x / 40, p.y / 10};
        mien_rig_shape(rig, 1)[vertex] = (MienVec3){p.x / 40, -p.y / 10};
        mien_rig_shape(rig, 2)[vertex] = (MienVec3){p.x / 20};
    }
    g_autoptr(MienBasis) basis = compress(TRUE, 2, 1, NULL);
    g_autoptr(MienTake) poses = mien_take_new(ITEMS, 0, NULL, 3, rig->shape_names);
    mien_take_weights(poses, 1)[0] = mien_take_weights(poses, 2)[1] = 1;
    g_autoptr(MienPerformance) performance = mien_performance_new(rig, NULL, NULL, basis);
    g_assert_true(mien_performance_drive_textures(performance, poses, NULL));
    float shares[ITEMS];
    mien_performance_map_shares(performance, MIEN_SKIN_DIFFUSE, (float[]){0, 0, 1}, shares);
    g_assert_cmpfloat(shares[1] + shares[2], <, 0.6);
}

static void test_any_number_of_components(void)
{
    g_auto(TestSkin) skin = test_skin(20, 32, 3, 4);
    MienMapSet maps = test_skin_maps(&skin);
    g_autoptr(MienBasis) few = mien_pca_compress(&maps, 33, 2, NULL, NULL, NULL);
    g_autoptr(MienBasis) many = mien_pca_compress(&maps, 70, 2, NULL, NULL, NULL);
    g_assert_cmpint(many->component_count, ==, 70);
    g_assert_cmpfloat(few->decibels, >, 50);
    g_assert_cmpfloat(many->decibels, >, few->decibels + 3);
}

/* More frames than are surveyed, or than the sketch holds at once. */
#define FRAMES 400

static void test_frames_of_texture(void)
{
    g_auto(TestSkin) skin = test_skin(FRAMES, 32, 3, 1);
    MienPcaJob job = {test_skin_maps(&skin), {{8}, 4, .is_bc7 = TRUE}};
    job.maps.has_neutral = FALSE;
    g_assert_true(mien_pca_compress_jobs(&job, 1, 0, NULL, NULL));
    g_autoptr(MienBasis) basis = job.basis;
    g_assert_cmpfloat(basis->decibels, >, 42);

    const float *first = mien_basis_weights(basis, 7), *second = mien_basis_weights(basis, FRAMES - 1);
    g_autofree float *mixed = g_new(float, mien_basis_weight_count(basis));
    for (int i = 0; i < mien_basis_weight_count(basis); i++)
        mixed[i] = 0.3f * first[i] + 0.7f * second[i];
    g_autoptr(MienMap) a = mien_basis_decode(basis, first), b = mien_basis_decode(basis, second),
                       blend = mien_basis_decode(basis, mixed), last = test_skin_load(&skin, FRAMES - 1, NULL);
    double squares = 0;
    for (gsize i = 0; i < mien_image_sample_count(last->tiles[0].image); i++) {
        float late = mien_image_get(b->tiles[0].image, i);
        g_assert_cmpfloat_with_epsilon(mien_image_get(blend->tiles[0].image, i),
                                       0.3 * mien_image_get(a->tiles[0].image, i) + 0.7 * late, 1.001 / 255);
        squares += pow(255 * (late - mien_image_get(last->tiles[0].image, i)), 2);
    }
    g_assert_cmpfloat(squares / (32 * 32 * 3), <, 5);
}

/* The sheet is in millimetres. Past the last frame comes a mesh of another head. */
static MienMesh *load_frame(gpointer sheet, int frame, GError **error)
{
    return frame < FRAMES ? test_frame_mesh(sheet, frame, 20, 250) : test_sheet_new(3);
}

static void test_frames_of_geometry(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(12);
    g_auto(TestSkin) named = test_skin(FRAMES + 1, 1, 1, 0);
    MienMeshSet meshes = {FRAMES, named.names, load_frame, sheet};
    g_autofree float *weights = NULL;
    g_autoptr(MienRig) rig = mien_pca_compress_meshes(&meshes, 0.05, 64, &weights, NULL, NULL);
    gsize n = rig->shape_count, count = sheet->topology->vertex_count;
    g_assert_cmpuint(n, <=, 20);
    g_autofree MienVec3 *points = g_new(MienVec3, (3 * count));
    double sum = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        g_autoptr(MienMesh) mesh = load_frame(sheet, frame, NULL);
        mien_rig_evaluate(rig, weights + frame * n, points);
        for (gsize i = 0; i < count; i++)
            sum += mien_length(mien_subtract(points[i], mesh->points[i]));
    }
    g_assert_cmpfloat(sum / FRAMES / (double)count, <, 0.05);

    mien_rig_evaluate(rig, weights + 9 * n, points + count);
    for (gsize k = 0; k < n; k++)
        weights[k] = (weights[9 * n + k] + weights[(FRAMES - 1) * n + k]) / 2;
    mien_rig_evaluate(rig, weights, points + 2 * count);
    for (gsize i = 0; i < count; i++)
        g_assert_cmpfloat(
            mien_length(mien_subtract(mien_scale(mien_add(points[i], points[count + i]), 0.5f), points[2 * count + i])),
            <, 1e-3);

    g_autoptr(GError) error = NULL;
    meshes.count++;
    g_assert_null(mien_pca_compress_meshes(&meshes, 0.05, 64, &weights, NULL, &error));
    assert_contains(error->message, "“take.00400” has");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/pca/regions-help", test_regions_help);
    g_test_add_func("/pca/more-components-than-modes", test_more_components_than_modes);
    g_test_add_func("/pca/decode-from-files", test_decode_from_files);
    g_test_add_func("/pca/shapes-drive-painted-regions", test_shapes_drive_painted_regions);
    g_test_add_func("/pca/opposed-scans-do-not-cancel", test_opposed_scans_do_not_cancel);
    g_test_add_func("/pca/any-number-of-components", test_any_number_of_components);
    g_test_add_func("/pca/frames-of-texture", test_frames_of_texture);
    g_test_add_func("/pca/frames-of-geometry", test_frames_of_geometry);
    return g_test_run();
}
