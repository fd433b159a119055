#include "core/render/style.h"

#include "core/base/suggest.h"
#include "core/data/value.h"
#include "core/render/finish.h"

#define DEGREE ((float)G_PI / 180)
#define LEAST_LIGHT_MAP_SIZE 128

static const MienSettingChoice lighting_names[] = {{"studio", N_("Studio")},
                                                   {"daylight", N_("Daylight")},
                                                   {"overcast", N_("Overcast")},
                                                   {"sunset", N_("Sunset")},
                                                   {"dramatic", N_("Dramatic")},
                                                   {"night", N_("Night")},
                                                   {0}};

/* Each has a key, a fill, and a rim on either side. */
static const MienLighting lightings[G_N_ELEMENTS(lighting_names) - 1] = {
    {{{-36, 24, 1.15f, {1, 0.97f, 0.93f}, 9},
      {48, 4, 0.22f, {0.88f, 0.93f, 1}, 16},
      {138, 22, 0.8f, {0.85f, 0.92f, 1}, 10},
      {-142, 18, 0.4f, {1, 0.93f, 0.85f}, 10}},
     {0.16f, 0.17f, 0.19f},
     {0.09f, 0.08f, 0.07f}},
    {{{30, 34, 1.4f, {1, 0.95f, 0.87f}, 2},
      {-50, 20, 0.2f, {0.7f, 0.83f, 1}, 25},
      {10, -45, 0.16f, {1, 0.9f, 0.72f}, 25},
      {-140, 30, 0.35f, {0.75f, 0.86f, 1}, 20}},
     {0.24f, 0.30f, 0.40f},
     {0.15f, 0.14f, 0.11f}},
    {{{-10, 40, 0.42f, {0.97f, 0.98f, 1}, 20},
      {25, 8, 0.2f, {0.97f, 0.98f, 1}, 14},
      {100, 35, 0.2f, {0.95f, 0.97f, 1}, 25},
      {-100, 35, 0.2f, {0.95f, 0.97f, 1}, 25}},
     {0.72f, 0.75f, 0.80f},
     {0.26f, 0.25f, 0.24f}},
    {{{-56, 9, 1.7f, {1, 0.72f, 0.45f}, 3},
      {50, 18, 0.26f, {0.55f, 0.66f, 1}, 20},
      {138, 15, 0.5f, {0.65f, 0.62f, 1}, 15},
      {-125, 6, 0.7f, {1, 0.55f, 0.28f}, 10}},
     {0.12f, 0.14f, 0.23f},
     {0.09f, 0.06f, 0.05f}},
    {{{58, 30, 1.55f, {1, 0.97f, 0.94f}, 4},
      {-28, 2, 0.07f, {0.85f, 0.9f, 1}, 5},
      {-136, 14, 1.5f, {0.85f, 0.92f, 1}, 6},
      {150, 30, 0.4f, {1, 1, 1}, 6}},
     {0.03f, 0.032f, 0.038f},
     {0.018f, 0.015f, 0.013f}},
    {{{-44, 30, 0.62f, {0.5f, 0.7f, 1}, 3},
      {52, -16, 0.5f, {1, 0.55f, 0.22f}, 7},
      {-138, 16, 1.0f, {0.4f, 0.65f, 1}, 8},
      {132, 0, 0.6f, {1, 0.5f, 0.2f}, 8}},
     {0.025f, 0.04f, 0.08f},
     {0.02f, 0.016f, 0.016f}},
};

static const MienSettingChoice tone_maps[] = {{"filmic", N_("Filmic")}, {"soft", N_("Soft")}, {"off", N_("Off")}, {0}};
static const MienSettingChoice scatterings[] = {
    {"off", N_("Off")}, {"one-pass", N_("One Pass")}, {"texture-space", N_("Texture Space")}, {0}};
static const MienSettingChoice light_maps[] = {{"128", "128"}, {"256", "256"}, {"512", "512"}, {"1024", "1024"}, {0}};
static const MienSettingChoice tessellations[] = {
    {"off", N_("Off")}, {"adaptive", N_("Adaptive")}, {"everywhere", N_("Everywhere")}, {0}};
static const MienSettingChoice off_on[] = {{"off", N_("Off")}, {"on", N_("On")}, {0}};

const MienSettingInfo mien_settings[MIEN_SETTING_COUNT] = {
    [MIEN_SETTING_LIGHTING] = {"lighting", N_("Lighting"), N_("Puts four lights and a sky in place"), lighting_names},
    [MIEN_SETTING_TONE_MAP] = {"tone-map", N_("Tone Map"), N_("How bright light is fitted to the screen"), tone_maps},
    [MIEN_SETTING_SCATTERING] = {"scattering", N_("Scattering"), N_("How light spreads under the skin"), scatterings,
                                 MIEN_SCATTERING_TEXTURE_SPACE},
    [MIEN_SETTING_LIGHT_MAP] = {"light-map", N_("Light Map"), N_("The size of the texture in which light is scattered"),
                                light_maps, 1},
    [MIEN_SETTING_TESSELLATION] = {"tessellation", N_("Tessellation"), N_("Rounds the silhouette, or the whole head"),
                                   tessellations, MIEN_TESSELLATION_ADAPTIVE},
    [MIEN_SETTING_CHANGES] = {"pca", N_("PCA Textures"), N_("Wrinkles and flush follow the expression"), off_on, TRUE},
    [MIEN_SETTING_FADING] = {"level-of-detail", N_("Level of Detail"), N_("PCA textures fade out on a distant head"),
                             off_on, TRUE},
    [MIEN_SETTING_NORMAL_MAP] = {"normal-map", N_("Normal Map"), N_("Relief that is finer than the mesh"), off_on,
                                 TRUE},
    [MIEN_SETTING_OCCLUSION_MAP] = {"ao-map", N_("AO Map"), N_("Darkens creases, and masks their highlights"), off_on,
                                    TRUE},
    [MIEN_SETTING_SPECULAR] = {"specular", N_("Specular"), N_("Highlights"), off_on, TRUE},
    [MIEN_SETTING_PORES] = {"pores", N_("Pores"), N_("A made-up grain, finer than the maps, breaks up the highlights"),
                            off_on, TRUE},
    [MIEN_SETTING_SHADOW] = {"shadow", N_("Shadow"), N_("The first light casts a shadow"), off_on, TRUE},
    [MIEN_SETTING_HARMONICS] = {"sh-occlusion", N_("SH Occlusion"),
                                N_("Keeps lights without a shadow out of lips, nostrils and ears"), off_on, TRUE},
    [MIEN_SETTING_EYE_OCCLUSION] = {"eye-ao", N_("Eye AO"), N_("The lids shade the eyes"), off_on, TRUE},
    [MIEN_SETTING_MOUTH_OCCLUSION] = {"teeth-ao", N_("Teeth AO"), N_("The lips shade the teeth and the tongue"), off_on,
                                      TRUE},
    [MIEN_SETTING_FOLLOWING] = {"follow-camera", N_("Lights Follow Camera"),
                                N_("The lights go round with the camera, or else stay with the stage"), off_on, TRUE},
};

MienStyle mien_style_default(void)
{
    MienStyle style = {0};
    for (int setting = 0; setting < MIEN_SETTING_COUNT; setting++)
        mien_style_choose(&style, setting, mien_settings[setting].usual);
    return style;
}

MienStyle mien_style_plain(void)
{
    MienStyle style = {
        .lighting = {.sky = mien_studio_lights.sky, .ground = mien_studio_lights.ground},
        .settings = {[MIEN_SETTING_TONE_MAP] = MIEN_TONE_SOFT,
                     [MIEN_SETTING_CHANGES] = TRUE,
                     [MIEN_SETTING_SPECULAR] = TRUE,
                     [MIEN_SETTING_FOLLOWING] = TRUE},
        .is_plain = TRUE,
    };
    for (int i = 0; i < MIEN_LIGHT_COUNT; i++) {
        style.lighting.lights[i] = (MienLight){.strength = 1, .colour = mien_studio_lights.colours[i], .size = 8};
        mien_light_aim(&style.lighting.lights[i], mien_studio_lights.directions[i]);
    }
    return style;
}

void mien_style_choose(MienStyle *style, MienSetting setting, int choice)
{
    style->settings[setting] = choice;
    if (setting == MIEN_SETTING_LIGHTING)
        style->lighting = lightings[choice];
}

gboolean mien_style_set(MienStyle *style, const char *setting, const char *choice, GError **error)
{
    g_autoptr(GPtrArray) settings = g_ptr_array_new(), choices = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (int i = 0; i < MIEN_SETTING_COUNT; i++)
        g_ptr_array_add(settings, (gpointer)mien_settings[i].id);
    int found = mien_names_find((char *const *)settings->pdata, MIEN_SETTING_COUNT, setting);
    if (found < 0) {
        g_autofree char *suggestion = mien_suggest(setting, settings);
        return mien_fail(error, MIEN_ERROR_USAGE, _("Shading has no setting “%s”. %s"), setting, suggestion);
    }
    for (const MienSettingChoice *offered = mien_settings[found].choices; offered->id; offered++)
        g_ptr_array_add(choices, (gpointer)offered->id);
    int chosen = mien_names_find((char *const *)choices->pdata, (int)choices->len, choice);
    if (chosen < 0) {
        g_autofree char *all = g_strjoinv(", ", (char **)choices->pdata);
        return mien_fail(error, MIEN_ERROR_USAGE, _("“%s” cannot be “%s”. Choose one of: %s."), setting, choice, all);
    }
    mien_style_choose(style, found, chosen);
    return TRUE;
}

void mien_style_lighten(MienStyle *style)
{
    style->settings[MIEN_SETTING_TESSELLATION] = MIEN_TESSELLATION_OFF;
    style->settings[MIEN_SETTING_PORES] = FALSE;
    style->is_lightened = TRUE;
    style->settings[MIEN_SETTING_SCATTERING] = MIN(style->settings[MIEN_SETTING_SCATTERING], MIEN_SCATTERING_ONE_PASS);
}

int mien_style_light_map_size(const MienStyle *style)
{
    return LEAST_LIGHT_MAP_SIZE << style->settings[MIEN_SETTING_LIGHT_MAP];
}

MienVec3 mien_light_direction(const MienLight *light)
{
    float yaw = light->yaw * DEGREE, pitch = light->pitch * DEGREE;
    return (MienVec3){sinf(yaw) * cosf(pitch), sinf(pitch), cosf(yaw) * cosf(pitch)};
}

void mien_light_aim(MienLight *light, MienVec3 direction)
{
    light->yaw = atan2f(direction.x, direction.z) / DEGREE;
    light->pitch = atan2f(direction.y, hypotf(direction.x, direction.z)) / DEGREE;
}
