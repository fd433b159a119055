/* What each effect of the shading does to a picture. */
#include "core/io/image/image-file.h"
#include "tests/render/studio.h"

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

static const MienPart *part_of(const MienModel *model, MienFinish finish)
{
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        if (part->finish == finish)
            return part;
    g_assert_not_reached();
}

/* A sheet, two balls, and in each ball a small disc that looks outwards. */
static MienVec3 face_with_eyes(int piece, float u, float v)
{
    if (piece == 0)
        return sheet_and_screen(0, u, v);
    float side = piece % 2 ? 1 : -1, turn = 2 * (float)G_PI * u, tilt = (float)G_PI * (1 - v);
    if (piece > 2)
        return (MienVec3){32 * side + 5 * v * cosf(turn), 5 * v * sinf(turn), 9};
    return (MienVec3){30 * side + 12 * sinf(tilt) * cosf(turn), 12 * sinf(tilt) * sinf(turn), 12 * cosf(tilt)};
}

static MienRig *rig_with_eyes(void)
{
    g_autoptr(MienMesh) mesh = grids(5, CELLS, face_with_eyes);
    MienTopology *topology = mesh->topology;
    topology->material_count = 3;
    topology->material_names = g_strsplit("face sclera iris", " ", -1);
    topology->material_colours = g_new0(MienVec3, 3);
    topology->face_materials = g_new(guint16, topology->face_count);
    for (int face = 0; face < topology->face_count; face++)
        topology->face_materials[face] = (face / (CELLS * CELLS) + 1) / 2;
    return mien_rig_new(mesh, 0, NULL);
}

static void test_paints_the_pupil_on_the_iris(void)
{
    g_autoptr(MienRig) rig = rig_with_eyes();
    g_autoptr(MienModel) model = mien_model_new(&rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    const MienPart *iris = part_of(model, MIEN_FINISH_IRIS);
    g_assert_nonnull(iris->texture);
    for (int triangle = 0; triangle < iris->triangle_count; triangle++) {
        int vertex = model->triangles[iris->first_triangle + triangle][0];
        MienVec3 point = rig->neutral.points[model->sources[vertex]];
        g_assert_cmpfloat_with_epsilon(model->vertices[vertex].uv.x, 0.5 + (fabsf(point.x) - 32) / 24, 0.005);
    }
}

static void test_keeps_a_templates_own_texture(void)
{
    g_autoptr(MienRig) rig = rig_with_eyes();
    g_autoptr(MienImage) image = mien_image_new(4, 4, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_autoptr(GBytes) file = mien_image_encode(image, "iris.png", NULL);
    mien_rig_set_textures(rig, (GBytes *[]){NULL, NULL, file}, 3);
    g_autoptr(MienModel) model = mien_model_new(&rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    g_assert_cmpint(part_of(model, MIEN_FINISH_IRIS)->texture->width, ==, 4);
    g_assert_cmpint(part_of(model, MIEN_FINISH_EYEBALL)->texture->width, >, 4);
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
    g_test_add_func("/parts/paints-the-pupil-on-the-iris", test_paints_the_pupil_on_the_iris);
    g_test_add_func("/parts/keeps-a-templates-own-texture", test_keeps_a_templates_own_texture);
    renderer = mien_renderer_new(NULL);
    if (renderer) {
        g_test_add_func("/shading/red-bleeds-furthest", test_red_bleeds_furthest);
        g_test_add_func("/shading/one-pass-keeps-least-detail-in-red", test_one_pass_keeps_least_detail_in_red);
        g_test_add_func("/shading/green-of-a-normal-map-points-up", test_green_of_a_normal_map_points_up);
        g_test_add_func("/shading/occlusion-masks-highlights", test_occlusion_masks_highlights);
        g_test_add_func("/shading/tone-maps-keep-bright-light-apart", test_tone_maps_keep_bright_light_apart);
        g_test_add_func("/shading/silhouette-gets-smoother", test_silhouette_gets_smoother_without_cracks);
    }
    int status = g_test_run();
    g_clear_pointer(&renderer, mien_renderer_free);
    return status;
}
