/* The OpenGL renderer, and the rasteriser that stands in for it. */
#include "core/render/constants.h"
#include "core/render/palette.h"
#include "core/render/raster.h"
#include "core/render/renderer.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

#define SIZE 64

typedef MienImage *(*Draw)(const MienShot *shot);

static MienRenderer *renderer;

static MienImage *draw_with_opengl(const MienShot *shot)
{
    g_autoptr(GError) error = NULL;
    MienImage *picture = mien_renderer_draw(renderer, shot, &error);
    g_assert_no_error(error);
    return picture;
}

static MienLayer *add_mesh(MienShot *shot, const MienMesh *mesh)
{
    g_autoptr(MienModel) model = mien_model_new(mesh, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    return mien_shot_add(shot, model);
}

/* The first square fills the picture exactly, so that a texel of a SIZE texture is a pixel. */
static MienShot shot_of_squares(int count, int udim_column)
{
    MienShot shot = {mien_camera_home(), {SIZE, SIZE}, .draft = TRUE};
    g_autoptr(MienMesh) squares = test_squares(count, udim_column);
    MienLayer *layer = add_mesh(&shot, squares);
    layer->placement = MIEN_TRANSFORM_IDENTITY;
    layer->shading = MIEN_SHADING_UNLIT;
    return shot;
}

static void test_takes_the_right_tile(gconstpointer draw)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(MienImage) first = test_noise(SIZE, 3, random), second = test_noise(SIZE, 3, random);
    g_auto(MienShot) shot = shot_of_squares(1, 1);
    shot.layers[0].colour = mien_map_new(1001, first);
    mien_map_add_tile(shot.layers[0].colour, 1002, second);
    g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
    g_assert_cmpfloat(test_difference(picture, second), <, 1);
}

static void test_textures_only_the_skin(gconstpointer draw)
{
    g_autoptr(MienImage) black = mien_image_new(4, 4, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_auto(MienShot) shot = shot_of_squares(2, 0);
    shot.layers[0].colour = mien_map_new(1001, black);
    g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
    const guint8 *middle = test_pixel(picture, SIZE / 2, SIZE / 2);
    g_assert_cmpint(test_pixel(picture, 4, 4)[0], ==, 0);
    g_assert_cmpfloat_with_epsilon(middle[0], 255 * MIEN_CLAY_COLOUR.x, 1);
}

static void test_wipes(gconstpointer draw)
{
    g_auto(MienShot) shot = shot_of_squares(1, 0);
    MienLayer *left = &shot.layers[0], *right = mien_shot_add(&shot, left->model);
    left->to = right->from = 0.25f;
    left->clay = (MienVec3){0};
    right->placement = left->placement;
    g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
    g_assert_cmpint(test_pixel(picture, SIZE / 4 - 1, 9)[1], ==, 0);
    g_assert_cmpint(test_pixel(picture, SIZE / 4, 9)[1], >, 100);
}

static void test_wires_polygons_not_triangles(gconstpointer draw)
{
    g_auto(MienShot) shot = shot_of_squares(2, 0);
    g_autoptr(MienImage) plain = (*(const Draw *)draw)(&shot);
    shot.layers[0].wireframe = TRUE;
    g_autoptr(MienImage) wired = (*(const Draw *)draw)(&shot);
    g_assert_cmpfloat(test_difference(plain, wired), >, 0.5);
    for (int x = SIZE / 3; x < 2 * SIZE / 3; x++)
        g_assert_cmpint(test_pixel(wired, x, SIZE / 2)[0], ==, test_pixel(plain, x, SIZE / 2)[0]);
}

static void test_lights_both_sides(gconstpointer draw)
{
    g_auto(MienShot) shot = shot_of_squares(1, 0);
    shot.layers[0].shading = MIEN_SHADING_CLAY;
    g_autoptr(MienImage) front = (*(const Draw *)draw)(&shot);
    shot.camera.yaw = 180;
    g_autoptr(MienImage) back = (*(const Draw *)draw)(&shot);
    g_assert_cmpint(test_pixel(front, 9, 9)[0], >, 150);
    g_assert_cmpfloat(test_difference(front, back), <, 1);
}

static void test_tints_by_distance(gconstpointer draw)
{
    g_auto(MienShot) shot = shot_of_squares(1, 0);
    const MienMesh *square = shot.layers[0].model->mesh;
    g_autoptr(MienWrap) wrap = mien_wrap_new(square->topology, mien_mesh_copy_points(square), &MIEN_TRANSFORM_IDENTITY);
    memcpy(wrap->seen, (float[]){1, 1, 1, 0}, 4 * sizeof(float));
    wrap->distances[1] = 2;
    shot.layers[0].tint = mien_heat_tint(wrap, 2);
    g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
    g_assert_cmpfloat_with_epsilon(test_pixel(picture, 0, SIZE - 1)[2], 255 * mien_heat_colour(0).z, 5);
    g_assert_cmpfloat_with_epsilon(test_pixel(picture, SIZE - 1, SIZE - 1)[2], 255 * mien_heat_colour(1).z, 5);
    g_assert_cmpfloat_with_epsilon(test_pixel(picture, 0, 0)[0], 255 * MIEN_CLAY_COLOUR.x, 5);
}

static void test_follows_shape_weights(gconstpointer draw)
{
    g_autoptr(MienMesh) square = test_squares(1, 0);
    g_autoptr(MienRig) rig = mien_rig_new(square, 1, (char *[]){(char *)"shrink"});
    for (int vertex = 0; vertex < 4; vertex++)
        rig->offsets[vertex] = mien_scale(square->points[vertex], -1);
    g_auto(MienShot) shot = {mien_camera_home(), {SIZE, SIZE}};
    MienLayer *layer = add_mesh(&shot, &rig->neutral);
    layer->placement = MIEN_TRANSFORM_IDENTITY;
    for (int quarters = 0; quarters < 3; quarters++) {
        float weight = quarters / 4.0f;
        g_bytes_unref(layer->shape_weights);
        layer->shape_weights = g_bytes_new(&weight, sizeof weight);
        g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
        g_assert_cmpfloat_with_epsilon(test_cover(picture), (1 - weight) * (1 - weight), 0.01);
    }
}

static void test_follows_joints(gconstpointer draw)
{
    g_auto(MienShot) shot = shot_of_squares(1, 0);
    MienLayer *layer = &shot.layers[0];
    layer->joints = mien_joints_new(1, (char *[]){(char *)"slide"}, 4);
    for (int vertex = 0; vertex < 4; vertex++)
        layer->joints->influences[vertex].shares[0] = 1;
    for (int quarters = 0; quarters < 3; quarters++) {
        MienJointPose pose = {{0, 0, 0, 1}, {quarters / 2.0f, 0, 0}};
        g_bytes_unref(layer->joint_poses);
        layer->joint_poses = g_bytes_new(&pose, sizeof pose);
        g_autoptr(MienImage) picture = (*(const Draw *)draw)(&shot);
        g_assert_cmpfloat_with_epsilon(test_cover(picture), 1 - quarters / 4.0, 0.01);
    }
}

static MienBasis *random_basis(int component_count, int region_count, int channels, MienTileArea face)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(MienImage) base = test_noise(SIZE, channels, random);
    MienBasis *basis = mien_value_new(&mien_basis_type);
    basis->base = mien_map_new(basis->udim = 1001, base);
    basis->component_count = component_count;
    basis->region_count = region_count;
    basis->face = face;
    int size = (int)(SIZE * mien_basis_face(basis).width);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(component_count); i++)
        basis->components[i] = test_noise(size, MIEN_BASIS_PACKING, random);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(region_count); i++)
        basis->regions[i] = test_noise(SIZE / 8, MIEN_BASIS_PACKING, random);
    basis->weights = g_new(float, mien_basis_weight_count(basis));
    for (int i = 0; i < mien_basis_weight_count(basis); i++)
        basis->weights[i] = (float)g_rand_double_range(random, -0.1, 0.1);
    return basis;
}

static void give_basis(MienLayer *layer, MienSkinMap map, MienBasis *basis)
{
    static const MienShading shadings[] = {MIEN_SHADING_UNLIT, MIEN_SHADING_NORMAL_MAP, MIEN_SHADING_OCCLUSION_MAP};
    layer->shading = shadings[map];
    layer->bases[map] = basis;
    layer->map_weights[map] = g_bytes_new(basis->weights, mien_basis_weight_count(basis) * sizeof(float));
    if (map == MIEN_SKIN_DIFFUSE)
        layer->colour = mien_map_for_display(basis->base, SIZE);
}

static double difference_from(const MienImage *picture, const MienMap *map)
{
    g_autoptr(MienMap) shown = mien_map_for_display(map, SIZE);
    return test_difference(picture, shown->tiles[0].image);
}

static void test_decodes_as_the_cpu_does(void)
{
    static const struct {
        MienSkinMap map;
        int components, regions, channels;
        MienTileArea face;
    } cases[] = {
        {MIEN_SKIN_DIFFUSE, 12, 8, 3, {0.25f, 0.125f, 0.5f, 0.5f}},
        {MIEN_SKIN_DIFFUSE, 5, 3, 3},
        {MIEN_SKIN_DIFFUSE, MIEN_BASIS_MOST_COMPONENTS, 1, 3},
        {MIEN_SKIN_DIFFUSE, 6, 2, 1},
        {MIEN_SKIN_NORMAL, 12, 8, 3, {0.125f, 0.25f, 0.5f, 0.5f}},
        {MIEN_SKIN_OCCLUSION, 12, 5, 1, {0.5f, 0.5f, 0.5f, 0.5f}},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(MienShot) shot = shot_of_squares(1, 0);
        MienBasis *basis = random_basis(cases[i].components, cases[i].regions, cases[i].channels, cases[i].face);
        give_basis(&shot.layers[0], cases[i].map, basis);
        g_autoptr(MienImage) picture = draw_with_opengl(&shot);
        g_autoptr(MienMap) decoded = mien_basis_decode(basis, basis->weights);
        g_test_message("map %d, %d components, %d regions: %.3f of a byte", cases[i].map, cases[i].components,
                       cases[i].regions, difference_from(picture, decoded));
        g_assert_cmpfloat(difference_from(picture, decoded), <, 0.6);
        g_assert_cmpfloat(difference_from(picture, basis->base), >, 5);
    }
}

static void test_fades_changes_with_distance(void)
{
    g_auto(MienShot) shot = shot_of_squares(1, 0);
    MienLayer *layer = &shot.layers[0];
    give_basis(layer, MIEN_SKIN_DIFFUSE, random_basis(5, 3, 3, (MienTileArea){0}));
    shot.has_style = shot.style.settings[MIEN_SETTING_CHANGES] = shot.style.settings[MIEN_SETTING_FADING] = TRUE;
    /* The picture stays the same size, while the square is said to be larger and larger. */
    const float pixels[] = {MIEN_FULL_DETAIL_PIXELS, (MIEN_FULL_DETAIL_PIXELS + MIEN_NO_DETAIL_PIXELS) / 2,
                            MIEN_NO_DETAIL_PIXELS};
    for (gsize i = 0; i < G_N_ELEMENTS(pixels); i++) {
        layer->model->millimetres = SIZE / (2 * pixels[i]);
        int count = mien_basis_weight_count(layer->basis);
        g_autofree float *weights = g_new(float, count);
        for (int k = 0; k < count; k++)
            weights[k] = (1 - i / 2.0f) * layer->basis->weights[k];
        g_autoptr(MienImage) picture = draw_with_opengl(&shot);
        g_autoptr(MienMap) decoded = mien_basis_decode(layer->basis, weights);
        g_assert_cmpfloat(difference_from(picture, decoded), <, 0.6);
    }
}

static void test_rasteriser_matches_opengl(void)
{
    g_autoptr(MienScan) scan = mien_sample_scan(test_sample(), 1);
    g_auto(MienShot) shot = {mien_camera_home(), {200, 140}};
    mien_camera_orbit(&shot.camera, 30, 10);
    add_mesh(&shot, &scan->mesh)->shading = MIEN_SHADING_TEXTURED;
    g_autoptr(MienImage) opengl = draw_with_opengl(&shot), raster = mien_raster_draw(&shot);
    g_assert_cmpfloat(test_cover(opengl), >, 0.2);
    g_assert_cmpfloat_with_epsilon(test_cover(opengl), test_cover(raster), 0.003);
    g_assert_cmpfloat(test_difference(opengl, raster), <, 3);
}

static void test_lets_go_of_old_models(void)
{
    g_auto(MienShot) old = shot_of_squares(1, 0), next = shot_of_squares(1, 0);
    g_autoptr(MienMesh) mesh = mien_value_ref(old.layers[0].model->mesh);
    mien_value_unref(draw_with_opengl(&old));
    mien_shot_clear(&old);
    g_assert_false(g_atomic_ref_count_compare(&mesh->value.references, 1));
    mien_value_unref(draw_with_opengl(&next));
    g_assert_true(g_atomic_ref_count_compare(&mesh->value.references, 1));
}

static void test_can_be_cancelled(void)
{
    g_auto(MienShot) shot = shot_of_squares(2, 0);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GError) error = NULL;
    g_autoptr(MienImage) stepped = mien_renderer_draw_until(renderer, &shot, cancellable, NULL);
    g_cancellable_cancel(cancellable);
    g_assert_null(mien_renderer_draw_until(renderer, &shot, cancellable, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_CANCELLED);
    g_autoptr(MienImage) whole = draw_with_opengl(&shot);
    g_assert_cmpfloat(test_difference(stepped, whole), ==, 0);
}

static void add_both(const char *name, GTestDataFunc test)
{
    static const Draw opengl = draw_with_opengl, raster = mien_raster_draw;
    g_autofree char *first = g_strconcat("/opengl/", name, NULL), *second = g_strconcat("/raster/", name, NULL);
    if (renderer)
        g_test_add_data_func(first, &opengl, test);
    g_test_add_data_func(second, &raster, test);
}

static void test_without_opengl(gconstpointer why)
{
    g_test_skip(why);
}

int main(int argc, char **argv)
{
    g_setenv("MESA_SHADER_CACHE_DISABLE", "true", TRUE);
    test_init(&argc, &argv);
    g_autoptr(GError) error = NULL;
    renderer = mien_renderer_new(&error);
    add_both("takes-the-right-tile", test_takes_the_right_tile);
    add_both("textures-only-the-skin", test_textures_only_the_skin);
    add_both("wipes", test_wipes);
    add_both("wires-polygons-not-triangles", test_wires_polygons_not_triangles);
    add_both("lights-both-sides", test_lights_both_sides);
    add_both("tints-by-distance", test_tints_by_distance);
    add_both("follows-shape-weights", test_follows_shape_weights);
    add_both("follows-joints", test_follows_joints);
    if (renderer) {
        g_test_add_func("/opengl/fades-changes-with-distance", test_fades_changes_with_distance);
        g_test_add_func("/opengl/decodes-as-the-cpu-does", test_decodes_as_the_cpu_does);
        g_test_add_func("/opengl/matches-the-rasteriser", test_rasteriser_matches_opengl);
        g_test_add_func("/opengl/can-be-cancelled", test_can_be_cancelled);
        g_test_add_func("/opengl/lets-go-of-old-models", test_lets_go_of_old_models);
    } else {
        g_test_add_data_func("/opengl", error->message, test_without_opengl);
    }
    int status = g_test_run();
    g_clear_pointer(&renderer, mien_renderer_free);
    return status;
}
