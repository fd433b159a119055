/* Cameras, staging, reduction, the 2D view, and pictures of values. */
#include "core/data/performance.h"
#include "core/geometry/surface.h"
#include "core/render/flat.h"
#include "core/render/palette.h"
#include "core/render/picture.h"
#include "core/render/reduce.h"
#include "core/render/stage.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

static MienImage *picture_of(gconstpointer value, int size)
{
    g_autoptr(GError) error = NULL;
    MienImage *picture = mien_picture_of(value, &(MienPictureOptions){size, size}, &error);
    g_assert_no_error(error);
    return picture;
}

static void test_camera_holds_the_point_under_the_pointer(void)
{
    const MienSize size = {300, 200};
    const MienVec2 place = {70, 40};
    MienCamera camera = mien_camera_home();
    mien_camera_orbit(&camera, 40, -25);
    MienVec3 origin, direction;
    mien_camera_ray(&camera, size, place, &origin, &direction);
    MienVec3 point = mien_add_scaled(origin, direction, 4);
    mien_camera_focus(&camera, mien_camera_project(&camera, size, point).z);
    mien_camera_zoom(&camera, size, place, 3);
    mien_camera_pan(&camera, size, (MienVec2){15, -5});
    MienVec3 seen = mien_camera_project(&camera, size, point);
    g_assert_cmpfloat_with_epsilon(seen.x, place.x + 15, 0.01);
    g_assert_cmpfloat_with_epsilon(seen.y, place.y - 5, 0.01);
    g_assert_cmpfloat(seen.z, <, 4.0 / 3);

    MienTransform move = mien_transform_from_quaternion((MienQuaternion){0, 0.6f, 0, 0.8f}, (MienVec3){1, 2, 3});
    move.scale = 2;
    MienCamera carried = mien_camera_carry(&camera, &move);
    MienVec3 again = mien_camera_project(&carried, size, mien_transform_point(&move, point));
    g_assert_cmpfloat(hypotf(again.x - seen.x, again.y - seen.y), <, 0.01);
}

static void test_opposite_names(void)
{
    static const char *const pairs[][2] = {
        {"lid_L", "lid_R"},        {"l.ear", "r.ear"}, {"EyeBlinkLeft", "EyeBlinkRight"},
        {"left eye", "right eye"}, {"chin", NULL},     {"nostril", NULL}};
    for (gsize i = 0; i < G_N_ELEMENTS(pairs); i++) {
        gboolean is_left = FALSE;
        g_autofree char *opposite = mien_opposite_name(pairs[i][0], &is_left);
        g_autofree char *back = opposite ? mien_opposite_name(opposite, NULL) : NULL;
        g_assert_cmpstr(opposite, ==, pairs[i][1]);
        g_assert_cmpstr(back, ==, opposite ? pairs[i][0] : NULL);
        g_assert_cmpint(is_left, ==, opposite != NULL);
    }
}

static MienVec3 staged_locator(const MienMesh *mesh, const MienTransform *stage, int index)
{
    return mien_transform_point(stage, mesh->locators->points[index]);
}

static void test_stands_a_scan_upright(void)
{
    static const MienQuaternion turns[] = {{0.70711f, 0, 0, 0.70711f}, {0, 0, 1, 0}, {0.2f, -0.4f, 0.4f, 0.8f}};
    g_autoptr(MienRig) template = mien_sample_template(test_sample());
    const MienMesh *upright = &template->neutral;
    MienTransform wanted = mien_stage_mesh(upright);
    g_assert_cmpfloat(wanted.rotation[0][0] + wanted.rotation[1][1], ==, 2);
    for (gsize i = 0; i < G_N_ELEMENTS(turns); i++) {
        MienTransform move = mien_transform_from_quaternion(turns[i], (MienVec3){3, -2, 1});
        move.scale = 0.01;
        g_autoptr(MienMesh) moved = mien_mesh_new(upright->topology, mien_mesh_copy_points(upright));
        for (int vertex = 0; vertex < moved->topology->vertex_count; vertex++)
            moved->points[vertex] = mien_transform_point(&move, moved->points[vertex]);
        for (int l = 0; l < upright->locators->count; l++)
            mien_locators_set(moved->locators, upright->locators->names[l], staged_locator(upright, &move, l));
        MienTransform stage = mien_stage_mesh(moved);
        for (int l = 0; l < upright->locators->count; l++)
            g_assert_cmpfloat(mien_distance(staged_locator(moved, &stage, l), staged_locator(upright, &wanted, l)), <,
                              0.2);
    }
}

static void test_reduces_a_scan(void)
{
    g_autoptr(MienScan) scan = mien_sample_scan(test_sample(), 0);
    int wanted = scan->mesh.topology->triangle_count / 4;
    g_autoptr(MienScan) light = mien_scan_reduce(scan, wanted);
    g_assert_cmpfloat_with_epsilon(light->mesh.topology->triangle_count, wanted, 0.35 * wanted);
    g_autoptr(MienSurface) surface = mien_surface_new(scan->mesh.topology, scan->mesh.points, NULL);
    double sum_mm = 0;
    for (int vertex = 0; vertex < light->mesh.topology->vertex_count; vertex++) {
        MienHit hit;
        g_assert_true(mien_surface_nearest(surface, light->mesh.points[vertex], INFINITY, &hit));
        sum_mm += hit.distance;
    }
    g_assert_cmpfloat(sum_mm / light->mesh.topology->vertex_count, <, 0.3);
    /* UVs that were merged across a seam would smear the atlas over the face. */
    g_autoptr(MienImage) before = picture_of(scan, 96), after = picture_of(light, 96);
    g_assert_cmpfloat(test_difference(before, after), <, 6);
}

static void test_pictures_every_kind(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(test_sample());
    g_autoptr(MienImage) skin = mien_sample_diffuse(test_sample(), 0);
    g_autoptr(MienMap) map = mien_map_new(1001, skin);
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_release);
    g_ptr_array_add(values, mien_value_ref(rig));
    g_ptr_array_add(values, mien_value_ref(map));
    g_ptr_array_add(values, mien_mask_new(&rig->neutral, 2));
    g_ptr_array_add(values, mien_performance_new(rig, NULL, map, NULL));
    g_ptr_array_add(values, mien_sample_take(test_sample()));
    g_ptr_array_add(values, mien_sample_true_weights(test_sample()));
    for (guint i = 0; i < values->len; i++) {
        g_autoptr(MienImage) picture = mien_picture_of(values->pdata[i], &(MienPictureOptions){80, 50}, NULL);
        g_assert_cmpint(picture->width, ==, 80);
        g_assert_cmpint(picture->height, ==, 50);
        g_assert_cmpfloat(test_cover(picture), >, 0.01);
        g_assert_cmpfloat(test_cover(picture), <, 0.7);
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_picture_of(rig->neutral.locators, &(MienPictureOptions){8, 8}, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_USAGE);
}

static void test_pictures_meshes_with_no_size(void)
{
    g_autoptr(MienMesh) empty = test_squares(0, 0), point = test_squares(1, 0);
    memset(point->points, 0, 4 * sizeof(MienVec3));
    g_autoptr(MienImage) of_empty = picture_of(empty, 8), of_point = picture_of(point, 8);
    g_assert_cmpfloat(test_cover(of_empty) + test_cover(of_point), ==, 0);
}

/* With no materials to go by, the eyeballs are told by their shape. */
static void test_bare_eyes_get_pupils(void)
{
    g_autoptr(MienRig) template = mien_sample_template(test_sample());
    const MienTopology *named = template->neutral.topology;
    g_autoptr(MienTopology) bare = mien_value_new(&mien_topology_type);
    bare->vertex_count = named->vertex_count;
    bare->face_count = named->face_count;
    bare->corner_count = named->corner_count;
    bare->face_starts = g_memdup2(named->face_starts, (named->face_count + 1) * sizeof(int));
    bare->corner_vertices = g_memdup2(named->corner_vertices, named->corner_count * sizeof(int));
    mien_topology_finish(bare);
    g_autoptr(MienMesh) mesh = mien_mesh_new(bare, mien_mesh_copy_points(&template->neutral));
    g_autoptr(MienImage) picture = picture_of(mesh, 256);
    int dark[2] = {0};
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++)
            dark[x >= picture->width / 2] += test_pixel(picture, x, y)[3] == 255 && test_pixel(picture, x, y)[0] < 25;
    g_assert_cmpint(dark[0], >, 0);
    g_assert_cmpint(dark[1], >, 0);
}

static void test_flat_view_reads_the_pixel_that_it_draws(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(MienImage) first = test_noise(8, 3, random), second = test_noise(4, 3, random);
    g_autoptr(MienMap) map = mien_map_new(1001, first);
    mien_map_add_tile(map, 1002, second);
    MienFlatView view = {map, 1, .size = {64, 48}};
    mien_flat_fit(&view, TRUE);
    g_autoptr(MienImage) picture = mien_flat_draw(&view);
    g_assert_cmpfloat_with_epsilon(test_cover(picture), 32.0 / 48, 1e-6);
    for (int x = 0, column, row; x < 64; x++) {
        const MienTile *tile = mien_flat_pick(&view, (MienVec2){x + 0.5f, 9.5f}, &column, &row);
        g_assert_cmpint(tile->udim, ==, 1001 + x / 32);
        g_assert_cmpint(row, ==, 0);
        g_assert_cmpmem(test_pixel(picture, x, 9), 3, test_pixel(tile->image, column, row), 3);
    }
}

static void test_a_spike_does_not_flatten_a_signed_map(void)
{
    g_autoptr(MienImage) image = mien_image_new(40, 40, 1, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        mien_image_set(image, i, i % 2 ? 0.01f : -0.01f);
    mien_image_set(image, 5, 1000);
    mien_image_set(image, 6, NAN);
    g_autoptr(MienMap) map = mien_map_new(0, image), shown = mien_map_for_display(map, 40);
    g_assert_cmpint(test_pixel(shown->tiles[0].image, 0, 1)[0], ==, 0);
    g_assert_cmpint(test_pixel(shown->tiles[0].image, 1, 1)[0], ==, 255);
}

static void test_unknown_flow_is_black(void)
{
    g_autoptr(MienImage) flow = mien_image_new(2, 1, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW);
    memcpy(flow->pixels, (float[]){1.7e9f, 1.7e9f, 3, 0}, 4 * sizeof(float));
    g_autoptr(MienMap) map = mien_map_new(0, flow), shown = mien_map_for_display(map, 2);
    g_assert_cmpmem(shown->tiles[0].image->pixels, 6, ((guint8[]){0, 0, 0, 255, 0, 0}), 6);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/camera/holds-the-point-under-the-pointer", test_camera_holds_the_point_under_the_pointer);
    g_test_add_func("/stage/opposite-names", test_opposite_names);
    g_test_add_func("/stage/stands-a-scan-upright", test_stands_a_scan_upright);
    g_test_add_func("/reduce/keeps-shape-and-texture", test_reduces_a_scan);
    g_test_add_func("/picture/every-kind", test_pictures_every_kind);
    g_test_add_func("/picture/meshes-with-no-size", test_pictures_meshes_with_no_size);
    g_test_add_func("/picture/bare-eyes-get-pupils", test_bare_eyes_get_pupils);
    g_test_add_func("/flat/reads-the-pixel-that-it-draws", test_flat_view_reads_the_pixel_that_it_draws);
    g_test_add_func("/flat/a-spike-does-not-flatten-a-signed-map", test_a_spike_does_not_flatten_a_signed_map);
    g_test_add_func("/flat/unknown-flow-is-black", test_unknown_flow_is_black);
    return g_test_run();
}
