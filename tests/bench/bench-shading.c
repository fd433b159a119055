/* What each effect of the shading adds to a frame, beside a frame with none, on the sample's head with PCA textures of
 * the usual sizes. An argument gives another height of the picture. */
#include "core/render/renderer.h"
#include "core/sample/sample.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

#define FRAMES 7
#define COMPONENTS 12

/* What the textures hold makes no difference to the time. */
static MienBasis *noise_basis(int channels, int component_size)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(MienImage) base = test_noise(1024, channels, random);
    MienBasis *basis = mien_value_new(&mien_basis_type);
    basis->base = mien_map_new(basis->udim = 1001, base);
    basis->component_count = COMPONENTS;
    basis->region_count = MIEN_BASIS_MOST_REGIONS;
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(COMPONENTS); i++)
        basis->components[i] = test_noise(component_size, MIEN_BASIS_PACKING, random);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_REGIONS); i++)
        basis->regions[i] = test_noise(64, MIEN_BASIS_PACKING, random);
    return basis;
}

static void add_head(MienShot *shot)
{
    g_autoptr(MienRig) rig = mien_sample_template(test_sample());
    g_autoptr(MienModel) model = mien_model_new(&rig->neutral, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    MienLayer *layer = mien_shot_add(shot, model);
    g_autoptr(GTimer) timer = g_timer_new();
    layer->occlusion = mien_occlusion_bake(model, NULL, 0);
    g_print("%d triangles at %d by %d; occlusion baked in %.2f s\n", model->triangle_count, shot->size.width,
            shot->size.height, g_timer_elapsed(timer, NULL));
    layer->shading = MIEN_SHADING_TEXTURED;
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        layer->bases[map] = noise_basis(map == MIEN_SKIN_OCCLUSION ? 1 : 3, map == MIEN_SKIN_DIFFUSE ? 1024 : 512);
        gsize size = mien_basis_weight_count(layer->bases[map]) * sizeof(float);
        layer->map_weights[map] = g_bytes_new_take(g_malloc0(size), size);
    }
    layer->colour = mien_value_ref(layer->basis->base);
}

/* The best of a few frames, after one that compiles and uploads. */
static double frame_milliseconds(MienRenderer *renderer, const MienShot *shot)
{
    double best = INFINITY;
    for (int frame = 0; frame <= FRAMES; frame++) {
        g_autoptr(GTimer) timer = g_timer_new();
        g_autoptr(MienImage) picture = mien_renderer_draw(renderer, shot, NULL);
        g_assert_nonnull(picture);
        best = frame > 0 ? MIN(best, 1000 * g_timer_elapsed(timer, NULL)) : best;
    }
    return best;
}

static void report(MienRenderer *renderer, const MienShot *shot, const char *name, double bare)
{
    double milliseconds = frame_milliseconds(renderer, shot);
    g_print("%-34s %7.1f ms  %+7.1f ms  %5.2f times\n", name, milliseconds, milliseconds - bare, milliseconds / bare);
}

static void report_effects(MienRenderer *renderer, MienShot *shot, double bare)
{
    for (int setting = MIEN_SETTING_SCATTERING; setting < MIEN_SETTING_FOLLOWING; setting++) {
        const MienSettingInfo *info = &mien_settings[setting];
        if (setting == MIEN_SETTING_LIGHT_MAP || setting == MIEN_SETTING_FADING)
            continue;
        /* Pores show only in highlights, so their row includes those. */
        shot->style.settings[MIEN_SETTING_SPECULAR] = setting == MIEN_SETTING_PORES;
        for (int choice = 1; info->choices[choice].id; choice++) {
            g_autofree char *name = g_strjoin("=", info->id, info->choices[choice].id, NULL);
            shot->style.settings[setting] = choice;
            report(renderer, shot, name, bare);
        }
        shot->style.settings[setting] = 0;
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    int height = argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : 700;
    g_autoptr(GError) error = NULL;
    g_autoptr(MienRenderer) renderer = mien_renderer_new(&error);
    g_assert_no_error(error);
    g_auto(MienShot) shot = {mien_camera_home(), {height * 10 / 7, height}, .has_style = TRUE};
    add_head(&shot);
    shot.style.lighting = mien_style_default().lighting;
    shot.style.settings[MIEN_SETTING_LIGHT_MAP] = mien_settings[MIEN_SETTING_LIGHT_MAP].usual;
    double bare = frame_milliseconds(renderer, &shot);
    g_print("%-34s %7.1f ms\n", "no effect", bare);
    report_effects(renderer, &shot, bare);
    shot.style.settings[MIEN_SETTING_CHANGES] = shot.style.settings[MIEN_SETTING_NORMAL_MAP] = TRUE;
    shot.style.settings[MIEN_SETTING_OCCLUSION_MAP] = TRUE;
    report(renderer, &shot, "all three maps with PCA", bare);
    shot.style = mien_style_default();
    report(renderer, &shot, "everything", bare);
    shot.draft = TRUE;
    mien_style_lighten(&shot.style);
    report(renderer, &shot, "moving", bare);
    shot.size = (MienSize){shot.size.width / 2, shot.size.height / 2};
    report(renderer, &shot, "moving, at half the size", bare);
    return 0;
}
