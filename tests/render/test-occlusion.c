/* The baked occlusion of a head, and what it does to a picture. */
#include "core/base/parallel.h"
#include "core/look/stage.h"
#include "tests/render/studio.h"

typedef struct {
    MienRig *rig;
    MienModel *model;
    MienOcclusion *occlusion;
} Head;

static const Head *head(void)
{
    static Head made;
    if (!made.rig) {
        made.rig = mien_sample_template(test_sample());
        made.model = mien_model_new(&made.rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
        made.occlusion = mien_occlusion_bake(made.model, NULL, 0);
    }
    return &made;
}

/* Names and weights follow, ended by NULL. */
static GBytes *pose(const char *shape, ...)
{
    const MienRig *rig = head()->rig;
    float *weights = g_new0(float, rig->shape_count);
    va_list rest;
    va_start(rest, shape);
    for (; shape; shape = va_arg(rest, const char *)) {
        int found = mien_names_find(rig->shape_names, rig->shape_count, shape);
        g_assert_cmpint(found, >=, 0);
        weights[found] = (float)va_arg(rest, double);
    }
    va_end(rest);
    return g_bytes_new_take(weights, rig->shape_count * sizeof(float));
}

/* Takes `weights`. */
static MienShot shot_of_head(GBytes *weights)
{
    MienShot shot = {mien_camera_home(), {2 * SIZE, 2 * SIZE}, .draft = TRUE, .has_style = TRUE};
    shot.style.lighting = mien_style_default().lighting;
    MienLayer *layer = mien_shot_add(&shot, head()->model);
    layer->occlusion = mien_value_ref(head()->occlusion);
    layer->shape_weights = weights;
    return shot;
}

/* The share of their light that the pixels keep which an effect changes, and their bounds on the picture. */
static double kept_light(const MienImage *without, const MienImage *with, MienBounds *changed)
{
    double before = 0, after = 0;
    *changed = MIEN_BOUNDS_EMPTY;
    for (int y = 0; y < with->height; y++)
        for (int x = 0; x < with->width; x++) {
            int change = test_pixel(with, x, y)[0] - test_pixel(without, x, y)[0];
            g_assert_cmpint(change, <=, 1);
            if (change > -3)
                continue;
            before += light_at(without, x, y, 0);
            after += light_at(with, x, y, 0);
            mien_bounds_add(changed, (MienVec3){(float)x / with->width, (float)y / with->height, 0});
        }
    g_assert_cmpfloat(before, >, 1);
    return after / before;
}

static void test_mouth_darkens(void)
{
    g_auto(MienShot) shot = shot_of_head(pose("jawOpen", 0.6, NULL));
    g_autoptr(MienImage) without = draw(&shot), with = draw_with(&shot, MIEN_SETTING_MOUTH_OCCLUSION, TRUE);
    MienBounds changed;
    g_assert_cmpfloat(kept_light(without, with, &changed), <, 0.5);
    g_assert_cmpfloat(changed.low.y, >, 0.55);
    g_assert_cmpfloat(changed.high.x - changed.low.x, <, 0.3);
}

static void test_lids_shade_the_eyes(void)
{
    double kept[2];
    for (int is_narrow = 0; is_narrow < 2; is_narrow++) {
        g_auto(MienShot) shot =
            shot_of_head(pose("eyeBlinkLeft", 0.6 * is_narrow, "eyeBlinkRight", 0.6 * is_narrow, NULL));
        g_autoptr(MienImage) without = draw(&shot), with = draw_with(&shot, MIEN_SETTING_EYE_OCCLUSION, TRUE);
        MienBounds changed;
        kept[is_narrow] = kept_light(without, with, &changed);
        g_assert_cmpfloat(changed.high.y - changed.low.y, <, 0.08);
    }
    g_assert_cmpfloat(kept[0], >, 0.35);
    g_assert_cmpfloat(kept[0], <, 0.9);
    g_assert_cmpfloat(kept[1], <, 0.85 * kept[0]);
}

/* The shadow map tells where a light from behind should not be. */
static void test_harmonics_stand_in_for_a_shadow(void)
{
    g_auto(MienShot) shot = shot_of_head(pose("jawOpen", 0.4, NULL));
    shot.style.lighting = (MienLighting){{{125, 10, 2, {1, 1, 1}}}};
    g_autoptr(MienImage) bare = draw(&shot), harmonic = draw_with(&shot, MIEN_SETTING_HARMONICS, TRUE);
    g_autoptr(MienImage) shadowed = draw_with(&shot, MIEN_SETTING_SHADOW, TRUE);
    double glow[2] = {0}, rim[2] = {0};
    for (int y = 0; y < bare->height; y++)
        for (int x = 0; x < bare->width; x++) {
            double *sums = light_at(shadowed, x, y, 1) < 0.5 * light_at(bare, x, y, 1) ? glow : rim;
            sums[0] += light_at(bare, x, y, 1);
            sums[1] += light_at(harmonic, x, y, 1);
        }
    g_test_message("kept: %.2f of the false glow, %.2f of the true rim", glow[1] / glow[0], rim[1] / rim[0]);
    g_assert_cmpfloat(glow[1], <, 0.35 * glow[0]);
    g_assert_cmpfloat(rim[1], >, 0.85 * rim[0]);
}

static float decode(const float *terms, const float *weights)
{
    float sum = 0;
    for (int term = 0; term < MIEN_OCCLUSION_TERMS; term++)
        sum += terms[term] * weights[term];
    return mien_clamp(sum, 0, 1);
}

/* The root-mean-square difference over the eyes' texels, and over the vertices of teeth and gums. */
static MienVec2 miss(const MienOcclusion *a, const MienVec3 *a_points, const MienOcclusion *b)
{
    MienFrameBlock driven = mien_frame_block(a, a_points);
    const MienImage *map = a->eye_map;
    double eyes = 0, mouth = 0;
    int count = 0;
    for (int texel = 0; texel < map->width * map->height; texel++) {
        gsize index = (gsize)texel * MIEN_OCCLUSION_TERMS;
        const float *weights = driven.eye_weights[texel % map->width >= map->width / 2];
        eyes += pow(decode((float *)map->pixels + index, weights) - mien_image_get(b->eye_map, index), 2);
    }
    const MienModel *model = head()->model;
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        for (int i = 0; i < part->triangle_count && part->finish == MIEN_FINISH_TEETH; i++, count++) {
            int vertex = model->sources[model->triangles[part->first_triangle + i][0]];
            mouth += pow(decode(a->mouth[vertex], driven.mouth_weights) - b->mouth[vertex][0], 2);
        }
    return (MienVec2){(float)sqrt(eyes / (map->width * map->height)), (float)sqrt(mouth / count)};
}

static void test_compressed_occlusion_follows_a_new_pose(void)
{
    g_autoptr(GBytes) weights = pose("jawOpen", 0.45, "mouthSmileLeft", 0.7, "mouthSmileRight", 0.7, "eyeBlinkLeft",
                                     0.7, "eyeWideRight", 0.8, NULL);
    const MienMesh *neutral = &head()->rig->neutral;
    g_autoptr(MienMesh) posed = mien_mesh_new(neutral->topology, mien_mesh_copy_points(neutral));
    mien_mesh_set_locators(posed, neutral->locators);
    mien_rig_evaluate(head()->rig, g_bytes_get_data(weights, NULL), posed->points);
    g_autoptr(MienModel) model = mien_model_new(posed, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    g_autoptr(MienOcclusion) traced = mien_occlusion_bake(model, NULL, 0);
    MienVec2 driven = miss(head()->occlusion, posed->points, traced),
             still = miss(head()->occlusion, neutral->points, traced);
    g_test_message("eyes miss by %.3f, undriven %.3f; teeth by %.3f, undriven %.3f", driven.x, still.x, driven.y,
                   still.y);
    g_assert_cmpfloat(driven.x, <, still.x / 2);
    g_assert_cmpfloat(driven.y, <, still.y / 2);

    int jobs = mien_parallel_jobs();
    mien_parallel_set_jobs(1);
    g_autoptr(MienOcclusion) alone = mien_occlusion_bake(model, NULL, 0);
    mien_parallel_set_jobs(jobs);
    gsize size = alone->vertex_count * sizeof *alone->harmonics;
    g_assert_cmpmem(alone->harmonics, size, traced->harmonics, size);
}

static void test_bakes_a_mesh_that_is_no_head(void)
{
    g_autoptr(MienMesh) mesh = grids(2, CELLS, sheet_and_screen);
    g_autoptr(MienModel) model = mien_model_new(mesh, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    g_autoptr(MienOcclusion) occlusion = mien_occlusion_bake(model, NULL, 0);
    g_assert_null(occlusion->eye_map);
    g_assert_null(occlusion->mouth);
    /* The vertex 20 mm left of the middle lies under the screen's right edge. */
    const float *harmonics = occlusion->harmonics[CELLS / 2 * (CELLS + 1) + CELLS / 2 - 2];
    g_assert_cmpfloat(mien_harmonics_at(harmonics, (MienVec3){-0.6f, 0, 0.8f}), >, 0.6);
    g_assert_cmpfloat(mien_harmonics_at(harmonics, (MienVec3){0.8f, 0, 0.6f}), <, 0.15);
}

int main(int argc, char **argv)
{
    g_setenv("MESA_SHADER_CACHE_DISABLE", "true", TRUE);
    test_init(&argc, &argv);
    g_test_add_func("/occlusion/follows-a-new-pose", test_compressed_occlusion_follows_a_new_pose);
    g_test_add_func("/occlusion/bakes-a-mesh-that-is-no-head", test_bakes_a_mesh_that_is_no_head);
    renderer = mien_renderer_new(NULL);
    if (renderer) {
        g_test_add_func("/occlusion/mouth-darkens", test_mouth_darkens);
        g_test_add_func("/occlusion/lids-shade-the-eyes", test_lids_shade_the_eyes);
        g_test_add_func("/occlusion/harmonics-stand-in-for-a-shadow", test_harmonics_stand_in_for_a_shadow);
    }
    int status = g_test_run();
    g_clear_pointer(&renderer, mien_renderer_free);
    return status;
}
