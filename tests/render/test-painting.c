/* Brush strokes, and painted weights as project data. */
#include "core/io/json-file.h"
#include "core/paint/stroke.h"
#include "core/paint/weights.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

/* Its vertices are at (±1, ±1), then (±0.5, ±0.5), anticlockwise from the lower left. */
static MienMask *blank_mask(int layer_count)
{
    g_autoptr(MienMesh) mesh = test_squares(2, 0);
    return mien_mask_new(mesh, layer_count);
}

/* Along the bottom edge, in `steps` moves. */
static MienMask *paint_bottom(const MienMask *mask, MienBrush brush, int steps)
{
    g_autoptr(MienStroke) stroke = mien_stroke_new(mask, &brush);
    for (int step = 0; step < steps; step++)
        mien_stroke_sweep(stroke, (MienVec3){2.0f * step / steps - 1, -1},
                          (MienVec3){2.0f * (step + 1) / steps - 1, -1});
    return mien_stroke_result(stroke);
}

static void test_a_stroke_is_the_same_at_any_speed(void)
{
    const MienBrush brush = {.radius = 0.7f, .strength = 0.6f};
    g_autoptr(MienMask) blank = blank_mask(1), quick = paint_bottom(blank, brush, 1),
                        slow = paint_bottom(blank, brush, 50);
    for (int vertex = 0; vertex < 8; vertex++)
        g_assert_cmpfloat_with_epsilon(quick->weights[vertex], slow->weights[vertex], 1e-5);
    g_assert_cmpfloat(quick->weights[0], ==, brush.strength);
    g_assert_cmpfloat(quick->weights[4], >, 0);
    g_assert_cmpfloat(quick->weights[4], <, brush.strength);
    g_assert_cmpfloat(quick->weights[2], ==, 0);
}

static void test_regions_share_the_surface(void)
{
    g_autoptr(MienMask) blank = blank_mask(2), first = paint_bottom(blank, (MienBrush){0, INFINITY, 1}, 1);
    g_autoptr(MienMask) both = paint_bottom(first, (MienBrush){1, 0.7f, 1}, 1);
    for (int vertex = 0; vertex < 8; vertex++)
        g_assert_cmpfloat_with_epsilon(mien_mask_layer(both, 0)[vertex] + mien_mask_layer(both, 1)[vertex], 1, 1e-6);
    g_assert_cmpfloat(mien_mask_layer(both, 1)[0], ==, 1);

    g_autoptr(MienMask) erased = paint_bottom(both, (MienBrush){1, INFINITY, 1, .erases = TRUE}, 1);
    g_assert_cmpmem(erased->weights, 8 * sizeof(float), both->weights, 8 * sizeof(float));
    g_assert_cmpfloat(mien_mask_layer(erased, 1)[0], ==, 0);
}

static void test_weights_survive_as_data(void)
{
    g_autoptr(MienMask) blank = blank_mask(2), painted = paint_bottom(blank, (MienBrush){1, 0.7f, 1}, 1);
    g_autoptr(JsonObject) data = mien_paint_encode(painted);
    g_assert_cmpstr(mien_element_text(mien_member_array(data, "layers"), 0, NULL), ==, "0*8");
    g_autoptr(MienMask) read = mien_paint_decode(data, &blank->mesh, 3, NULL);
    for (int i = 0; i < 3 * 8; i++)
        g_assert_cmpfloat_with_epsilon(read->weights[i], i < 2 * 8 ? painted->weights[i] : 0, 0.51 / 255);
}

static void test_refuses_wrong_data(void)
{
    static const char *const cases[][2] = {
        {"{\"vertices\": 9, \"layers\": [\"0*9\"]}", "9 vertices"},
        {"{\"layers\": [\"0*7\"]}", "damaged"},
        {"{\"layers\": [\"0*9\"]}", "damaged"},
        {"{\"layers\": [\"0*8 1\"]}", "damaged"},
        {"{\"layers\": [\"256*8\"]}", "damaged"},
        {"{\"layers\": [\"-1*8\"]}", "damaged"},
        {"{\"layers\": [\"0*99999999999999999999\"]}", "damaged"},
        {"{\"layers\": [7]}", "damaged"},
    };
    g_autoptr(MienMask) blank = blank_mask(1);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(JsonObject) data = mien_json_parse_object(cases[i][0], "test", NULL);
        g_assert_null(mien_paint_decode(data, &blank->mesh, 1, &error));
        assert_contains(error->message, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/paint/a-stroke-is-the-same-at-any-speed", test_a_stroke_is_the_same_at_any_speed);
    g_test_add_func("/paint/regions-share-the-surface", test_regions_share_the_surface);
    g_test_add_func("/paint/weights-survive-as-data", test_weights_survive_as_data);
    g_test_add_func("/paint/refuses-wrong-data", test_refuses_wrong_data);
    return g_test_run();
}
