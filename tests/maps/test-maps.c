/* Maps of a rippled sheet baked onto a flat one, against the closed form. */
#include "core/image/filter.h"
#include "core/maps/maps.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

#define SIZE 120
#define HEIGHT_MM 0.6f
#define WAVE (2 * (float)G_PI / 30) /* radians a millimetre */
#define MM_A_TEXEL (TEST_SHEET_MM / SIZE)

static const MienMapOptions options = {SIZE, MIEN_DEPTH_FLOAT, 4, 0};

/* The scan lies in another unit and place. */
static MienTransform to_scan(void)
{
    MienTransform transform = mien_transform_from_quaternion((MienQuaternion){1, 2, 3, 4}, (MienVec3){5, 6, 7});
    transform.scale = 0.001;
    return transform;
}

static MienWrap *flat_wrap(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(12);
    MienTransform placement = to_scan(), from_scan = mien_transform_invert(&placement);
    MienWrap *wrap = mien_wrap_new(sheet->topology, mien_mesh_copy_points(sheet), &from_scan);
    for (int v = 0; v < sheet->topology->vertex_count; v++)
        wrap->seen[v] = 1;
    return wrap;
}

typedef struct {
    float exposure;
    gboolean inside_out, holed, dotted;
} Flaws;

#define FLAW_CENTRE ((MienVec3){121, 121, 0})

/* z = HEIGHT_MM · sin(WAVE · y); red rises with x. */
static MienScan *rippled_scan(Flaws flaws)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(160);
    MienTopology *topology = sheet->topology;
    for (int t = 0; t < topology->triangle_count && flaws.inside_out; t++)
        memcpy(topology->triangles[t],
               (int[]){topology->triangles[t][2], topology->triangles[t][1], topology->triangles[t][0]},
               3 * sizeof(int));
    for (int *quad = topology->corner_vertices;
         flaws.inside_out && quad < topology->corner_vertices + topology->corner_count; quad += 4)
        memcpy(quad, (int[]){quad[0], quad[3], quad[2], quad[1]}, 4 * sizeof(int));
    MienScan *scan = mien_scan_new(topology, mien_mesh_copy_points(sheet));
    scan->vertex_colours = g_malloc_n(topology->vertex_count, 3);
    MienTransform placement = to_scan();
    for (int v = 0; v < topology->vertex_count; v++) {
        MienVec3 p = sheet->points[v];
        float from_flaw = mien_distance(p, FLAW_CENTRE), gain = flaws.dotted && from_flaw < 4 ? 0.1f : flaws.exposure;
        memcpy(
            scan->vertex_colours[v],
            (guint8[]){(guint8)lrintf(gain * (100 + p.x / 2)), (guint8)lrintf(gain * 150), (guint8)lrintf(gain * 100)},
            3);
        p.z = flaws.holed && from_flaw < 20 ? 500 : HEIGHT_MM * sinf(WAVE * p.y);
        scan->mesh.points[v] = mien_transform_point(&placement, p);
    }
    return scan;
}

static float texel(const MienMap *map, int x, int y, int channel)
{
    const MienImage *image = mien_map_tile(map, 1001);
    return mien_image_get(image, mien_image_index(image, x, y) + channel);
}

static void test_relief_matches_the_closed_form(gconstpointer inside_out)
{
    g_autoptr(MienScan) scan = rippled_scan((Flaws){1, GPOINTER_TO_INT(inside_out)});
    g_autoptr(MienWrap) wrap = flat_wrap();
    g_autoptr(MienMap) displacement = mien_bake_displacement(scan, wrap, &options, NULL, NULL);
    g_autoptr(MienMap) curvature = mien_bake_curvature(scan, wrap, &options, NULL, NULL);
    g_autoptr(MienMap) normal = mien_bake_normal(scan, wrap, &options, FALSE, NULL, NULL);
    g_autoptr(MienMap) flipped = mien_bake_normal(scan, wrap, &options, TRUE, NULL, NULL);
    for (int row = 3; row < SIZE - 3; row++) {
        float phase = WAVE * (SIZE - row - 0.5f) * MM_A_TEXEL, slope = HEIGHT_MM * WAVE * cosf(phase);
        g_assert_cmpfloat_with_epsilon(texel(displacement, 50, row, 0), HEIGHT_MM * sinf(phase), 0.02);
        g_assert_cmpfloat_with_epsilon(texel(curvature, 50, row, 0), HEIGHT_MM * WAVE * WAVE * sinf(phase) / 2, 0.003);
        g_assert_cmpfloat_with_epsilon(texel(normal, 50, row, 0), 0.5, 0.003);
        g_assert_cmpfloat_with_epsilon(texel(normal, 50, row, 1), (1 - slope) / 2, 0.004);
        g_assert_cmpfloat_with_epsilon(texel(flipped, 50, row, 1), (1 + slope) / 2, 0.004);
        g_assert_cmpfloat(texel(normal, 50, row, 2), >, 0.99);
    }
}

static void assert_plain_colour(const MienMap *map)
{
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            g_assert_cmpfloat_with_epsilon(texel(map, x, y, 0), (100 + (x + 0.5) * MM_A_TEXEL / 2) / 255, 0.025);
            g_assert_cmpfloat_with_epsilon(texel(map, x, y, 1), 150.0 / 255, 0.01);
        }
}

static void test_holes_are_filled_and_exposure_is_matched(void)
{
    g_autoptr(MienWrap) wrap = flat_wrap();
    g_autoptr(MienScan) first = rippled_scan((Flaws){1, .holed = TRUE});
    g_autoptr(MienMap) neutral = mien_project_colour(first, wrap, &options, &(MienColourOptions){0}, NULL, NULL);
    assert_plain_colour(neutral);
    g_autoptr(MienScan) darker = rippled_scan((Flaws){0.8f, .holed = TRUE});
    g_autoptr(MienMap) matched =
        mien_project_colour(darker, wrap, &options, &(MienColourOptions){neutral, TRUE}, NULL, NULL);
    assert_plain_colour(matched);
    g_autoptr(MienMap) unmatched =
        mien_project_colour(darker, wrap, &options, &(MienColourOptions){neutral, FALSE}, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(texel(unmatched, 9, 9, 1), 0.8 * 150 / 255, 0.01);
}

static void test_teeth_do_not_bleed_onto_the_margin(void)
{
    g_autoptr(MienWrap) wrap = flat_wrap();
    g_autoptr(MienScan) scan = rippled_scan((Flaws){1});
    g_autoptr(MienMap) neutral = mien_project_colour(scan, wrap, &options, &(MienColourOptions){0}, NULL, NULL);
    for (int v = 0; v < wrap->mesh.topology->vertex_count; v++)
        wrap->seen[v] = wrap->mesh.points[v].y > 50;
    for (int v = 0; v < scan->mesh.topology->vertex_count; v++)
        if (mien_transform_point(&wrap->from_scan, scan->mesh.points[v]).y < 70)
            memset(scan->vertex_colours[v], 255, 3);
    g_autoptr(MienMap) grin = mien_project_colour(scan, wrap, &options, &(MienColourOptions){neutral}, NULL, NULL);
    for (int y = 0; y < SIZE; y++)
        g_assert_cmpfloat_with_epsilon(texel(grin, SIZE / 2, y, 2), 100.0 / 255, 0.1);
}

static void test_dots_are_removed_on_request(void)
{
    g_autoptr(MienWrap) wrap = flat_wrap();
    mien_locators_set(wrap->mesh.locators, "dot", FLAW_CENTRE);
    mien_locators_set(wrap->mesh.locators, "landmark", (MienVec3){50, 50, 0});
    g_autoptr(MienScan) scan = rippled_scan((Flaws){1, .dotted = TRUE});
    g_autoptr(MienMap) kept = mien_project_colour(scan, wrap, &options, &(MienColourOptions){0}, NULL, NULL);
    g_assert_cmpfloat(texel(kept, SIZE / 2, SIZE / 2 - 1, 1), <, 0.1);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienMap) removed =
        mien_project_colour(scan, wrap, &options, &(MienColourOptions){.dot_radius_mm = 8}, progress, NULL);
    assert_plain_colour(removed);
    g_assert_cmpfloat(((MienNote *)mien_progress_notes(progress)->pdata[0])->value, ==, 1);
}

/* The floor of a right-angled valley sees cos 45° of the sky; its walls' tops see nearly all of it. */
static void test_a_valley_is_dark(void)
{
    g_autoptr(MienWrap) wrap = flat_wrap();
    for (int v = 0; v < wrap->mesh.topology->vertex_count; v++)
        wrap->mesh.points[v].z = fabsf(wrap->mesh.points[v].y - TEST_SHEET_MM / 2);
    wrap->from_scan = MIEN_TRANSFORM_IDENTITY;
    g_autoptr(MienScan) scan = mien_scan_new(wrap->mesh.topology, mien_mesh_copy_points(&wrap->mesh));
    g_autoptr(MienMap) occlusion = mien_bake_occlusion(scan, wrap, &options, 256, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(texel(occlusion, SIZE / 2, SIZE / 2, 0), G_SQRT2 / 2, 0.12);
    g_assert_cmpfloat(texel(occlusion, SIZE / 2, 0, 0), >, 0.85);
}

static void test_image_bands_add_up_and_split_at_the_cut_off(void)
{
    g_autoptr(MienImage) image = mien_image_new(128, 5, 2, MIEN_DEPTH_16, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(image); i += 2)
        mien_image_set(image, i, 0.5f + 0.4f * cosf((float)G_PI * (i % 256) / 16));
    g_autoptr(MienImage) low = NULL;
    g_autoptr(MienImage) high = NULL;
    mien_image_separate(image, 16, &low, &high);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        g_assert_cmpfloat_with_epsilon(mien_image_get(low, i) + mien_image_get(high, i), mien_image_get(image, i),
                                       1e-6);
    g_assert_cmpfloat_with_epsilon(mien_image_get(high, mien_image_index(high, 64, 2)), 0.2, 0.003);
    g_assert_cmpfloat(mien_image_get(low, mien_image_index(low, 64, 2) + 1), ==, 0);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_data_func("/maps/relief", GINT_TO_POINTER(FALSE), test_relief_matches_the_closed_form);
    g_test_add_data_func("/maps/relief-inside-out", GINT_TO_POINTER(TRUE), test_relief_matches_the_closed_form);
    g_test_add_func("/maps/holes-are-filled-and-exposure-is-matched", test_holes_are_filled_and_exposure_is_matched);
    g_test_add_func("/maps/teeth-do-not-bleed-onto-the-margin", test_teeth_do_not_bleed_onto_the_margin);
    g_test_add_func("/maps/dots-are-removed-on-request", test_dots_are_removed_on_request);
    g_test_add_func("/maps/a-valley-is-dark", test_a_valley_is_dark);
    g_test_add_func("/bands/image-bands-add-up-and-split-at-the-cut-off",
                    test_image_bands_add_up_and_split_at_the_cut_off);
    return g_test_run();
}
