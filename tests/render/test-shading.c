/* What each effect of the shading does to a picture, and the bakes behind them. */
#include "core/base/parallel.h"
#include "core/render/constants.h"
#include "core/render/renderer.h"
#include "core/render/stage.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

#define SIZE 128
#define CELLS 16

/* Half the side of the sheet, in millimetres. It fills the picture. */
#define HALF_SHEET 80.0f

static MienRenderer *renderer;

static MienImage *draw(const MienShot *shot)
{
    g_autoptr(GError) error = NULL;
    MienImage *picture = mien_renderer_draw(renderer, shot, &error);
    g_assert_no_error(error);
    return picture;
}

static MienImage *draw_with(MienShot *shot, MienSetting setting, int choice)
{
    mien_style_choose(&shot->style, setting, choice);
    return draw(shot);
}

static double light_at(const MienImage *picture, int x, int y, int channel)
{
    return pow(test_pixel(picture, x, y)[channel] / 255.0, 2.2);
}

typedef MienVec3 (*Form)(int piece, float u, float v);

/* Separate grids of `cells` by `cells` quads, each with the whole first tile as its UVs. */
static MienMesh *grids(int pieces, int cells, Form form)
{
    int side = cells + 1;
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = topology->uv_count = pieces * side * side;
    topology->face_count = pieces * cells * cells;
    topology->corner_count = 4 * topology->face_count;
    topology->face_starts = g_new0(int, topology->face_count + 1);
    topology->corner_vertices = g_new(int, topology->corner_count);
    topology->uvs = g_new(MienVec2, topology->uv_count);
    MienVec3 *points = g_new(MienVec3, topology->vertex_count);
    for (int vertex = 0, face = 0; vertex < topology->vertex_count; vertex++) {
        int column = vertex % side, row = vertex / side % side;
        MienVec2 uv = topology->uvs[vertex] = (MienVec2){(float)column / cells, (float)row / cells};
        points[vertex] = form(vertex / (side * side), uv.x, uv.y);
        if (column == cells || row == cells)
            continue;
        memcpy(topology->corner_vertices + topology->face_starts[face],
               (int[]){vertex, vertex + 1, vertex + side + 1, vertex + side}, 4 * sizeof(int));
        face++;
        topology->face_starts[face] = 4 * face;
    }
    topology->corner_uvs = g_memdup2(topology->corner_vertices, topology->corner_count * sizeof(int));
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}

/* A sheet, and a smaller one that hangs before its left side. */
static MienVec3 sheet_and_screen(int piece, float u, float v)
{
    if (piece == 0)
        return (MienVec3){HALF_SHEET * (2 * u - 1), HALF_SHEET * (2 * v - 1), 0};
    return (MienVec3){-20 - 30 * (1 - u), 40 * (2 * v - 1), 20};
}

/* A white rig under one white light, with no effect but those that a test turns on. Takes `mesh`. */
static MienShot shot_of(MienMesh *mesh, float yaw)
{
    g_autoptr(MienRig) rig = mien_rig_new(mesh, 0, NULL);
    g_autoptr(MienModel) model = mien_model_new(&rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    mien_value_unref(mesh);
    MienShot shot = {mien_camera_home(), {SIZE, SIZE}, .draft = TRUE, .has_style = TRUE};
    shot.style.lighting.lights[0] = (MienLight){yaw, 0, 1, {1, 1, 1}};
    shot.style.settings[MIEN_SETTING_TONE_MAP] = MIEN_TONE_NONE;
    MienLayer *layer = mien_shot_add(&shot, model);
    layer->placement = MIEN_TRANSFORM_IDENTITY;
    layer->placement.scale = 1 / HALF_SHEET;
    layer->shading = MIEN_SHADING_TEXTURED;
    layer->clay = (MienVec3){1, 1, 1};
    return shot;
}

/* A base map whose left half has one value in each channel, and its right half another. */
static MienBasis *halves(int channels, const float *left, const float *right)
{
    g_autoptr(MienImage) image = mien_image_new(SIZE, SIZE, channels, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        mien_image_set(image, i, (i / channels % SIZE < SIZE / 2 ? left : right)[i % channels]);
    MienBasis *basis = mien_value_new(&mien_basis_type);
    basis->base = mien_map_new(basis->udim = 1001, image);
    return basis;
}

static void test_red_bleeds_furthest(void)
{
    /* The screen's shadow ends in the middle of the picture, which shows 20 mm of the sheet. */
    g_auto(MienShot) shot = shot_of(grids(2, CELLS, sheet_and_screen), -45);
    shot.camera.distance /= 8;
    shot.style.settings[MIEN_SETTING_LIGHT_MAP] = 2;
    g_autoptr(MienImage) unshadowed = draw(&shot), hard = draw_with(&shot, MIEN_SETTING_SHADOW, TRUE);
    g_autoptr(MienImage) soft = draw_with(&shot, MIEN_SETTING_SCATTERING, MIEN_SCATTERING_TEXTURE_SPACE);
    double full = light_at(unshadowed, SIZE / 4, SIZE / 2, 0), reach_mm[3] = {0};
    g_assert_cmpfloat_with_epsilon(full, G_SQRT2 / 2, 0.01);
    g_assert_cmpfloat_with_epsilon(light_at(hard, SIZE - 1, SIZE / 2, 0), full, 0.01);
    int edge = 0;
    while (light_at(hard, edge, SIZE / 2, 0) < full / 2)
        edge++;
    g_assert_cmpfloat_with_epsilon(edge, SIZE / 2.0, 8);
    g_assert_cmpfloat(light_at(hard, edge - 8, SIZE / 2, 0), <, 0.001);
    for (int channel = 0; channel < 3; channel++) {
        double gained = 0;
        for (int x = 0; x < SIZE; x++) {
            gained += (light_at(soft, x, SIZE / 2, channel) - light_at(hard, x, SIZE / 2, channel)) / SIZE;
            if (reach_mm[channel] == 0 && light_at(soft, x, SIZE / 2, channel) > 0.01 * full)
                reach_mm[channel] = (edge - x) * 20.0 / SIZE;
        }
        g_assert_cmpfloat_with_epsilon(gained, 0, 0.01);
    }
    g_test_message("1%% of the light reaches %.1f, %.1f and %.1f mm", reach_mm[0], reach_mm[1], reach_mm[2]);
    /* The profile's red falls to 1% at 3.7 mm from an edge. */
    g_assert_cmpfloat_with_epsilon(reach_mm[0], 3.7, 0.7);
    g_assert_cmpfloat(reach_mm[0], >, 2.5 * reach_mm[1]);
    g_assert_cmpfloat(reach_mm[1], >=, reach_mm[2]);
}

static void test_one_pass_keeps_least_detail_in_red(void)
{
    static const double detail_shares[] = {0.233, 0.455, 0.649};
    g_auto(MienShot) shot = shot_of(grids(1, CELLS, sheet_and_screen), 50);
    shot.layers[0].bases[MIEN_SKIN_NORMAL] = halves(3, (float[]){0.25f, 0.5f, 0.933f}, (float[]){0.75f, 0.5f, 0.933f});
    g_autoptr(MienImage) lambert = draw_with(&shot, MIEN_SETTING_NORMAL_MAP, TRUE);
    g_autoptr(MienImage) blended = draw_with(&shot, MIEN_SETTING_SCATTERING, MIEN_SCATTERING_ONE_PASS);
    /* The halves lean 30° away from the light and towards it. */
    double whole = light_at(lambert, SIZE - 9, 9, 0) - light_at(lambert, 9, 9, 0);
    g_assert_cmpfloat_with_epsilon(whole, cos(20 * G_PI / 180) - cos(80 * G_PI / 180), 0.02);
    for (int channel = 0; channel < 3; channel++)
        g_assert_cmpfloat_with_epsilon((light_at(blended, SIZE - 9, 9, channel) - light_at(blended, 9, 9, channel)) /
                                           whole,
                                       detail_shares[channel], 0.02);
}

static void test_green_of_a_normal_map_points_up(void)
{
    g_auto(MienShot) shot = shot_of(grids(1, CELLS, sheet_and_screen), 0);
    shot.style.lighting.lights[0].pitch = 30;
    shot.layers[0].bases[MIEN_SKIN_NORMAL] = halves(3, (float[]){0.5f, 0.25f, 0.933f}, (float[]){0.5f, 0.75f, 0.933f});
    g_autoptr(MienImage) picture = draw_with(&shot, MIEN_SETTING_NORMAL_MAP, TRUE);
    g_assert_cmpfloat_with_epsilon(light_at(picture, 9, 9, 0), 0.5, 0.02);
    g_assert_cmpfloat_with_epsilon(light_at(picture, SIZE - 9, 9, 0), 1, 0.02);
}

static void test_occlusion_masks_highlights(void)
{
    g_auto(MienShot) shot = shot_of(grids(1, CELLS, sheet_and_screen), 0);
    shot.layers[0].clay = (MienVec3){0};
    shot.layers[0].bases[MIEN_SKIN_OCCLUSION] = halves(1, (float[]){1}, (float[]){0.3f});
    shot.style.settings[MIEN_SETTING_OCCLUSION_MAP] = TRUE;
    g_autoptr(MienImage) picture = draw_with(&shot, MIEN_SETTING_SPECULAR, TRUE);
    double open = light_at(picture, SIZE / 2 - 5, SIZE / 2, 1);
    g_assert_cmpfloat(open, >, 0.05);
    g_assert_cmpfloat(light_at(picture, SIZE / 2 + 4, SIZE / 2, 1), <, 0.3 * open);
    g_assert_cmpfloat(light_at(picture, 0, 0, 1), <, 0.8 * open);
}

static void test_tone_maps_keep_bright_light_apart(void)
{
    g_auto(MienShot) shot = shot_of(grids(1, CELLS, sheet_and_screen), 0);
    for (int tone_map = MIEN_TONE_FILMIC; tone_map <= MIEN_TONE_NONE; tone_map++) {
        shot.style.exposure = 0;
        g_autoptr(MienImage) bright = draw_with(&shot, MIEN_SETTING_TONE_MAP, tone_map);
        shot.style.exposure = 1;
        g_autoptr(MienImage) brighter = draw(&shot);
        g_assert_cmpint(test_pixel(brighter, 9, 9)[0] > test_pixel(bright, 9, 9)[0] + 5, ==,
                        tone_map != MIEN_TONE_NONE);
    }
}

/* The near half of a coarse ball, and a little more, with a seam of split vertices. */
static MienVec3 dome(int piece, float u, float v)
{
    float turn = u < 1 ? 2 * (float)G_PI * u : 0, tilt = 1.65f - 1.64f * v;
    return mien_scale((MienVec3){sinf(tilt) * cosf(turn), sinf(tilt) * sinf(turn), cosf(tilt)}, 0.9f * HALF_SHEET);
}

/* How far apart the outline's nearest and furthest points are from the middle, in pixels. A crack counts as outline. */
static double outline_roughness(const MienImage *picture)
{
    double nearest = INFINITY, furthest = 0;
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            double radius = hypot(x + 0.5 - picture->width / 2.0, y + 0.5 - picture->height / 2.0);
            if (test_pixel(picture, x, y)[3] > 0)
                furthest = MAX(furthest, radius);
            else if (radius > 0.02 * picture->width)
                nearest = MIN(nearest, radius);
        }
    return furthest - nearest;
}

static void test_silhouette_gets_smoother_without_cracks(void)
{
    g_auto(MienShot) shot = shot_of(grids(1, 10, dome), 0);
    shot.size = (MienSize){600, 600};
    shot.layers[0].shading = MIEN_SHADING_UNLIT;
    g_autoptr(MienImage) flat = draw(&shot);
    g_autoptr(MienImage) adaptive = draw_with(&shot, MIEN_SETTING_TESSELLATION, MIEN_TESSELLATION_ADAPTIVE);
    g_autoptr(MienImage) everywhere = draw_with(&shot, MIEN_SETTING_TESSELLATION, MIEN_TESSELLATION_EVERYWHERE);
    g_test_message("the outline strays %.1f, %.1f and %.1f pixels", outline_roughness(flat),
                   outline_roughness(adaptive), outline_roughness(everywhere));
    g_assert_cmpfloat(outline_roughness(flat), >, 10);
    g_assert_cmpfloat(outline_roughness(adaptive), <, outline_roughness(flat) / 4);
    g_assert_cmpfloat(outline_roughness(everywhere), <, outline_roughness(flat) / 4);
}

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
    g_auto(MienShot) shot = shot_of(grids(2, CELLS, sheet_and_screen), 0);
    g_autoptr(MienOcclusion) occlusion = mien_occlusion_bake(shot.layers[0].model, NULL, 0);
    g_assert_null(occlusion->eye_map);
    g_assert_null(occlusion->mouth);
    /* The vertex 20 mm left of the middle lies under the screen's right edge. */
    const float *harmonics = occlusion->harmonics[CELLS / 2 * (CELLS + 1) + CELLS / 2 - 2];
    g_assert_cmpfloat(mien_harmonics_at(harmonics, (MienVec3){-0.6f, 0, 0.8f}), >, 0.6);
    g_assert_cmpfloat(mien_harmonics_at(harmonics, (MienVec3){0.8f, 0, 0.6f}), <, 0.15);
}

static void test_names_what_can_be_chosen(void)
{
    MienStyle style = mien_style_default();
    g_autoptr(GError) misspelt = NULL, wrong = NULL;
    g_assert_true(mien_style_set(&style, "lighting", "sunset", NULL));
    g_assert_cmpfloat(style.lighting.lights[0].colour.x, >, 2 * style.lighting.lights[0].colour.z);
    g_assert_false(mien_style_set(&style, "shadwo", "off", &misspelt));
    g_assert_nonnull(strstr(misspelt->message, "shadow"));
    g_assert_false(mien_style_set(&style, "scattering", "on", &wrong));
    g_assert_nonnull(strstr(wrong->message, "off, one-pass, texture-space"));
}

int main(int argc, char **argv)
{
    g_setenv("MESA_SHADER_CACHE_DISABLE", "true", TRUE);
    test_init(&argc, &argv);
    g_test_add_func("/style/names-what-can-be-chosen", test_names_what_can_be_chosen);
    g_test_add_func("/occlusion/follows-a-new-pose", test_compressed_occlusion_follows_a_new_pose);
    g_test_add_func("/occlusion/bakes-a-mesh-that-is-no-head", test_bakes_a_mesh_that_is_no_head);
    renderer = mien_renderer_new(NULL);
    if (renderer) {
        g_test_add_func("/shading/red-bleeds-furthest", test_red_bleeds_furthest);
        g_test_add_func("/shading/one-pass-keeps-least-detail-in-red", test_one_pass_keeps_least_detail_in_red);
        g_test_add_func("/shading/green-of-a-normal-map-points-up", test_green_of_a_normal_map_points_up);
        g_test_add_func("/shading/occlusion-masks-highlights", test_occlusion_masks_highlights);
        g_test_add_func("/shading/tone-maps-keep-bright-light-apart", test_tone_maps_keep_bright_light_apart);
        g_test_add_func("/shading/silhouette-gets-smoother", test_silhouette_gets_smoother_without_cracks);
        g_test_add_func("/shading/mouth-darkens", test_mouth_darkens);
        g_test_add_func("/shading/lids-shade-the-eyes", test_lids_shade_the_eyes);
        g_test_add_func("/shading/harmonics-stand-in-for-a-shadow", test_harmonics_stand_in_for_a_shadow);
    }
    int status = g_test_run();
    g_clear_pointer(&renderer, mien_renderer_free);
    return status;
}
