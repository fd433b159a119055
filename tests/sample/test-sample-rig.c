/* The sample's template and true rig are sound meshes, and move as faces do. */
#include "core/data/map.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/geometry/texels.h"
#include "core/sample/sample.h"
#include "tests/support/support.h"

static MienSample *sample;
static MienRig *template, *actor;

static const char *material_of(const MienTopology *topology, int triangle)
{
    return topology->material_names[mien_topology_triangle_material(topology, triangle)];
}

static const MienVec3 *shape_named(const MienRig *rig, const char *name)
{
    int shape = mien_names_find(rig->shape_names, rig->shape_count, name);
    g_assert_cmpint(shape, >=, 0);
    return mien_rig_shape(rig, shape);
}

static MienVec3 locator(const MienRig *rig, const char *name)
{
    int index = mien_locators_find(rig->neutral.locators, name);
    g_assert_cmpint(index, >=, 0);
    return rig->neutral.locators->points[index];
}

/* The rig with the shapes named in `shapes`, parted by spaces, at `weight`. */
static MienVec3 *posed(const MienRig *rig, const char *shapes, float weight)
{
    MienVec3 *points = mien_mesh_copy_points(&rig->neutral);
    g_auto(GStrv) names = g_strsplit(shapes, " ", 0);
    for (char **name = names; *name; name++) {
        const MienVec3 *offsets = shape_named(rig, *name);
        for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++)
            points[vertex] = mien_add_scaled(points[vertex], offsets[vertex], weight);
    }
    return points;
}

/* The square centimetres of anything but skin that show from the front, within 2 cm of a locator. */
static float area_bared(const MienRig *rig, const char *shapes, float weight, const char *near)
{
    const float step = 0.07f;
    g_autofree MienVec3 *points = posed(rig, shapes, weight);
    g_autoptr(MienSurface) surface = mien_surface_new(rig->neutral.topology, points, NULL);
    MienVec3 centre = locator(rig, near);
    int count = 0;
    for (int x = -28; x <= 28; x++)
        for (int y = -28; y <= 28; y++) {
            MienHit hit;
            MienVec3 origin = {centre.x + step * x, centre.y + step * y, 20};
            g_assert_true(mien_surface_cast(surface, origin, (MienVec3){0, 0, -1}, 40, &hit));
            count += !g_str_equal(material_of(rig->neutral.topology, hit.at.triangle), "skin");
        }
    return count * step * step;
}

static void test_template_is_a_quad_head(void)
{
    const MienTopology *topology = template->neutral.topology;
    g_assert_cmpint(topology->corner_count, ==, 4 * topology->face_count);
    g_assert_cmpint(template->shape_count, >=, 35);
    g_assert_cmpint(template->neutral.locators->count, >=, 30);
    g_assert_cmpfloat(mien_mesh_millimetres(&template->neutral), ==, 10);
    g_assert_cmpfloat(locator(template, "nose_tip").z, >, locator(template, "chin").z);
    g_assert_cmpfloat(locator(template, "nose_tip").y, >, locator(template, "chin").y);
    g_assert_cmpfloat(locator(template, "eye_outer_L").x, >, 0);

    /* An edge that is walked twice in one direction belongs to a face that is turned over, or to a third face. */
    g_autoptr(GHashTable) edges = g_hash_table_new(NULL, NULL);
    for (int corner = 0; corner < topology->corner_count; corner++) {
        int from = topology->corner_vertices[corner], to = topology->corner_vertices[corner / 4 * 4 + (corner + 1) % 4];
        g_assert_true(g_hash_table_add(edges, GINT_TO_POINTER(from * topology->vertex_count + to)));
    }
}

static void test_uvs_do_not_overlap(void)
{
    enum { SIZE = 400, TILES = 3 };
    const MienTopology *topology = template->neutral.topology;
    double areas[TILES] = {0};
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        const int *corners = topology->triangle_uvs[triangle];
        MienVec2 a = topology->uvs[corners[0]], b = topology->uvs[corners[1]], c = topology->uvs[corners[2]];
        float area = ((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y)) / 2;
        g_assert_cmpfloat(area, >, 0);
        const char *material = material_of(topology, triangle);
        g_assert_cmpint(mien_udim_of(a) == 1001, ==, g_str_equal(material, "skin") || g_str_equal(material, "mouth"));
        areas[mien_udim_of(a) - 1001] += area;
    }
    g_assert_cmpfloat(areas[0], >, 0.9);
    /* Overlapping triangles would cover less than the sum of their areas. */
    for (int tile = 0; tile < TILES; tile++) {
        g_autoptr(MienTexels) texels = mien_texels_new(topology, NULL, 1001 + tile, SIZE);
        int covered = 0;
        for (int texel = 0; texel < SIZE * SIZE; texel++)
            covered += texels->triangles[texel] >= 0;
        g_assert_cmpfloat_with_epsilon((double)covered / (SIZE * SIZE), areas[tile], 0.003);
    }
}

static void test_lids_and_lips_close(gconstpointer data)
{
    const MienRig *rig = *(MienRig *const *)data;
    float open = area_bared(rig, "", 0, "lid_upper_L");
    g_assert_cmpfloat(open, >, 1.2);
    g_assert_cmpfloat(area_bared(rig, "eyeBlinkLeft", 1, "lid_upper_L"), ==, 0);
    g_assert_cmpfloat(area_bared(rig, "eyeBlinkRight browInnerUp browOuterUpRight", 1, "lid_upper_R"), ==, 0);
    g_assert_cmpfloat(area_bared(rig, "eyeBlinkRight", 1, "lid_upper_L"), ==, open);
    /* Half way, the lid must still be outside the ball. */
    g_assert_cmpfloat_with_epsilon(area_bared(rig, "eyeBlinkLeft", 0.5f, "lid_upper_L"), open / 2, open / 10);

    g_assert_cmpfloat(area_bared(rig, "", 0, "lip_lower"), <, 0.05);
    g_assert_cmpfloat(area_bared(rig, "jawOpen", 1, "lip_lower"), >, 5);
    g_assert_cmpfloat(area_bared(rig, "jawOpen mouthClose", 0.6f, "lip_lower"), <, 0.1);
    g_assert_cmpfloat(area_bared(rig, "mouthRollLower mouthRollUpper", 1, "lip_lower"), <, 0.1);
}

static void test_jaw_carries_lower_teeth(void)
{
    const MienTopology *topology = actor->neutral.topology;
    g_autofree MienVec3 *points = posed(actor, "jawOpen mouthSmileLeft mouthLowerDownRight", 1);
    g_autofree float *moved = g_new0(float, topology->vertex_count);
    int still = 0, carried = 0;
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        int vertex = topology->triangles[triangle][0];
        if (g_str_equal(material_of(topology, triangle), "teeth")) {
            moved[vertex] = mien_distance(points[vertex], actor->neutral.points[vertex]) > 0;
            *(moved[vertex] > 0 ? &carried : &still) += 1;
        }
    }
    g_assert_cmpint(still, ==, carried);
    MienTransform jaw;
    g_assert_true(mien_transform_fit(actor->neutral.points, points, moved, topology->vertex_count, FALSE, &jaw));
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        if (moved[vertex] > 0) {
            MienVec3 rigid = mien_transform_point(&jaw, actor->neutral.points[vertex]);
            g_assert_cmpfloat(mien_distance(rigid, points[vertex]), <, 0.02);
            g_assert_cmpfloat(points[vertex].y, <, actor->neutral.points[vertex].y - 0.5f);
        }
}

static void test_actor_is_somebody_else(void)
{
    int count = actor->neutral.topology->vertex_count, personal = 0;
    g_assert_cmpfloat(mien_distance(locator(actor, "chin"), locator(template, "chin")), >, 0.5);
    for (int shape = 0; shape < actor->shape_count; shape++) {
        const MienVec3 *own = mien_rig_shape(actor, shape), *generic = mien_rig_shape(template, shape);
        float size = 0, difference = 0;
        for (int vertex = 0; vertex < count; vertex++) {
            size += mien_length(generic[vertex]);
            difference += mien_distance(own[vertex], generic[vertex]);
        }
        g_assert_cmpfloat(difference, <, size / 2);
        personal += difference > size / 10;
    }
    g_assert_cmpint(personal, >, actor->shape_count / 2);
}

/* A production shoot's worth of expressions: all different, and none folds the skin that shows. */
static void test_expressions(void)
{
    enum { COUNT = 70 };
    const MienTopology *topology = actor->neutral.topology;
    g_autoptr(GHashTable) met = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    for (int index = 0; index < COUNT; index++) {
        g_autoptr(MienWrap) wrap = mien_sample_true_wrap(sample, index);
        g_assert_true(g_hash_table_add(met, g_bytes_new(wrap->mesh.pose->weights, actor->shape_count * sizeof(float))));
        for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
            const int *corners = topology->triangles[triangle];
            if (wrap->seen[corners[0]] + wrap->seen[corners[1]] + wrap->seen[corners[2]] < 3)
                continue;
            MienVec3 before = mien_normalise(mien_triangle_cross(actor->neutral.points, corners));
            MienVec3 after = mien_normalise(mien_triangle_cross(wrap->mesh.points, corners));
            g_assert_cmpfloat(mien_dot(before, after), >, -0.5);
        }
    }
}

static void test_named_expressions_use_every_shape(void)
{
    enum { NAMED = 16 };
    g_autofree float *sums = g_new0(float, actor->shape_count);
    for (int index = 0; index < NAMED; index++) {
        g_autoptr(MienWrap) wrap = mien_sample_true_wrap(sample, index);
        for (int shape = 0; shape < actor->shape_count; shape++)
            sums[shape] += wrap->mesh.pose->weights[shape];
    }
    for (int shape = 0; shape < actor->shape_count; shape++)
        g_assert_cmpfloat(sums[shape], >=, 0.5);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    template = mien_sample_template(sample);
    actor = mien_sample_true_rig(sample);
    g_test_add_func("/sample/expressions/differ-and-do-not-fold", test_expressions);
    g_test_add_func("/sample/expressions/use-every-shape", test_named_expressions_use_every_shape);
    g_test_add_func("/sample/template/is-a-quad-head", test_template_is_a_quad_head);
    g_test_add_func("/sample/template/uvs-do-not-overlap", test_uvs_do_not_overlap);
    g_test_add_data_func("/sample/template/lids-and-lips-close", &template, test_lids_and_lips_close);
    g_test_add_data_func("/sample/actor/lids-and-lips-close", &actor, test_lids_and_lips_close);
    g_test_add_func("/sample/actor/jaw-carries-lower-teeth", test_jaw_carries_lower_teeth);
    g_test_add_func("/sample/actor/is-somebody-else", test_actor_is_somebody_else);
    int status = g_test_run();
    mien_value_unref(actor);
    mien_value_unref(template);
    mien_sample_free(sample);
    return status;
}
