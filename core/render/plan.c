/* Which effects each part is drawn with. A software driver runs both sides of every branch, so each combination is a
 * program of its own. */
#include "core/render/constants.h"

#define SHADOW_TAPS 16
#define DRAFT_SHADOW_TAPS 3

static void plan_map(MienPartPlan *plan, MienSkinMap map, const MienLayer *layer, const MienPart *part,
                     gboolean changes)
{
    const MienBasis *basis = layer->bases[map];
    if (!basis)
        return;
    plan->maps[map] = mien_map_tile(basis->base, part->udim);
    if (changes && layer->map_weights[map] && basis->component_count > 0 && plan->maps[map] &&
        plan->maps[map] == mien_map_tile(basis->base, basis->udim))
        plan->bases[map] = basis;
}

static void plan_maps(MienPartPlan *plan, const MienShot *shot, const MienLayer *layer, const MienPart *part)
{
    MienStyle style = mien_shot_style(shot);
    MienPaint paint = mien_layer_paint(layer, part);
    gboolean changes = mien_layer_detail(shot, layer) > 0, is_textured = layer->shading == MIEN_SHADING_TEXTURED;
    plan->maps[MIEN_SKIN_DIFFUSE] = paint.texture;
    plan->blends = paint.opacity < 1;
    if (part->finish != MIEN_FINISH_SKIN)
        return;
    if (paint.uses_basis && changes && layer->basis->component_count > 0)
        plan->bases[MIEN_SKIN_DIFFUSE] = layer->basis;
    changes &= !(style.is_lightened && is_textured);
    if (layer->shading == MIEN_SHADING_NORMAL_MAP || (is_textured && style.settings[MIEN_SETTING_NORMAL_MAP]))
        plan_map(plan, MIEN_SKIN_NORMAL, layer, part, changes);
    if (layer->shading == MIEN_SHADING_OCCLUSION_MAP || (is_textured && style.settings[MIEN_SETTING_OCCLUSION_MAP]))
        plan_map(plan, MIEN_SKIN_OCCLUSION, layer, part, changes);
}

static void plan_light(MienPartPlan *plan, const MienShot *shot, const MienLayer *layer, const MienPart *part)
{
    MienStyle style = mien_shot_style(shot);
    const int *settings = style.settings;
    const MienOcclusion *occlusion = layer->occlusion;
    gboolean is_eye = part->finish == MIEN_FINISH_IRIS || part->finish == MIEN_FINISH_EYEBALL;
    if (settings[MIEN_SETTING_SHADOW])
        plan->shadow_taps = shot->draft ? DRAFT_SHADOW_TAPS : SHADOW_TAPS;
    plan->casts_shadow = settings[MIEN_SETTING_SHADOW] && part->finish <= MIEN_FINISH_GUMS;
    plan->shines = settings[MIEN_SETTING_SPECULAR];
    plan->has_pores = plan->shines && settings[MIEN_SETTING_PORES] && layer->shading == MIEN_SHADING_TEXTURED &&
                      part->tile_mm > 0 && mien_value_is(layer->model->mesh, &mien_rig_type);
    plan->is_wet = is_eye;
    plan->scatters = settings[MIEN_SETTING_SCATTERING] && part->finish == MIEN_FINISH_SKIN;
    plan->has_light_map = settings[MIEN_SETTING_SCATTERING] == MIEN_SCATTERING_TEXTURE_SPACE && part->has_light_map;
    plan->has_harmonics = occlusion && settings[MIEN_SETTING_HARMONICS];
    plan->has_eye_occlusion = occlusion && occlusion->eye_map && settings[MIEN_SETTING_EYE_OCCLUSION] && is_eye;
    plan->has_mouth_occlusion = occlusion && occlusion->mouth && settings[MIEN_SETTING_MOUTH_OCCLUSION];
}

MienPartPlan mien_part_plan(const MienShot *shot, const MienLayer *layer, const MienPart *part)
{
    int tessellation = mien_shot_style(shot).settings[MIEN_SETTING_TESSELLATION];
    MienPartPlan plan = {
        .shading = layer->shading,
        .is_lit = layer->shading == MIEN_SHADING_CLAY || layer->shading == MIEN_SHADING_TEXTURED ||
                  layer->shading == MIEN_SHADING_CHECKER,
        .is_tinted = layer->tint != NULL,
        /* All that may be joined to the skin bulges with it, or a crack would open there. */
        .is_tessellated = tessellation != MIEN_TESSELLATION_OFF && part->finish <= MIEN_FINISH_GUMS &&
                          !layer->wireframe &&
                          layer->model->mesh->topology->triangle_count <= MIEN_MODEL_COARSE_TRIANGLES,
        .writes_depth = part->finish < MIEN_FINISH_CLEAR,
    };
    plan.is_tessellated_everywhere = plan.is_tessellated && tessellation == MIEN_TESSELLATION_EVERYWHERE;
    plan_maps(&plan, shot, layer, part);
    if (plan.is_lit)
        plan_light(&plan, shot, layer, part);
    return plan;
}

static void define_if(GString *text, gboolean condition, const char *name)
{
    if (condition)
        g_string_append_printf(text, "#define %s\n", name);
}

static void define_basis(GString *text, const MienBasis *basis, const char *map)
{
    if (basis)
        g_string_append_printf(text, "#define %s_IMAGES %d\n#define %s_REGIONS %d\n", map,
                               MIEN_BASIS_IMAGE_COUNT(basis->component_count), map, basis->region_count);
}

char *mien_part_defines(const MienPartPlan *plan, MienPass pass)
{
    if (pass == MIEN_PASS_SHADOW)
        return g_strdup("#define SHADOW_PASS\n");
    GString *text = g_string_new(NULL);
    define_basis(text, plan->bases[MIEN_SKIN_NORMAL], "NORMAL");
    define_basis(text, plan->bases[MIEN_SKIN_OCCLUSION], "OCCLUSION");
    define_if(text, plan->maps[MIEN_SKIN_NORMAL] != NULL, "NORMAL_MAP");
    if (plan->maps[MIEN_SKIN_OCCLUSION])
        g_string_append_printf(text, "#define OCCLUSION_CHANNEL %d\n", plan->occlusion_channel);
    if (plan->shadow_taps > 0)
        g_string_append_printf(text, "#define SHADOW_TAPS %d\n", plan->shadow_taps);
    define_if(text, plan->has_harmonics, "HARMONICS");
    define_if(text, plan->has_mouth_occlusion, "MOUTH_OCCLUSION");
    define_if(text, pass == MIEN_PASS_LIGHT_MAP, "LIGHT_MAP_PASS");
    if (pass == MIEN_PASS_PICTURE) {
        define_basis(text, plan->bases[MIEN_SKIN_DIFFUSE], "DIFFUSE");
        define_if(text, plan->scatters, "SCATTERING");
        define_if(text, plan->has_light_map, "LIGHT_MAP");
        define_if(text, plan->shines, "SPECULAR");
        define_if(text, plan->is_wet, "WET");
        define_if(text, plan->has_pores, "PORES");
        define_if(text, plan->has_eye_occlusion, "EYE_OCCLUSION");
        define_if(text, plan->is_tessellated_everywhere, "TESSELLATE_EVERYWHERE");
        define_if(text, plan->is_tinted, "TINT");
        define_if(text, !plan->is_lit, "UNLIT");
        define_if(text, !plan->is_lit && plan->maps[MIEN_SKIN_NORMAL], "SHOW_NORMAL_MAP");
        define_if(text, !plan->is_lit && plan->maps[MIEN_SKIN_OCCLUSION], "SHOW_OCCLUSION_MAP");
    }
    return g_string_free(text, FALSE);
}
