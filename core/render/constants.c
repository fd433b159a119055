#include "core/render/constants.h"

/* On the stage, how far behind the target things are still drawn. */
#define FAR_REACH 100.0f

/* A typical distance from what casts a shadow on a face to where it falls, and the least blur that hides the texels. */
#define CASTER_MM 16.0f
#define LEAST_PENUMBRA_TEXELS 2.0f

/* Under lights that are set for skin, clay would lie on the tone curve's shoulder, where its form is lost. */
#define LIT_CLAY 0.84f

/* From one pore to the next. */
#define PORE_MM 0.6f

#define DEGREE ((float)G_PI / 180)

static void put(float *to, MienVec3 vector, float last)
{
    memcpy(to, (float[]){vector.x, vector.y, vector.z, last}, 4 * sizeof(float));
}

static void fill_projection(float *matrix, const MienShot *shot, const MienTransform *to_eye)
{
    double focal_length = mien_camera_focal_length(shot->size);
    double near = mien_camera_near(&shot->camera), far = shot->camera.distance + FAR_REACH;
    for (int column = 0; column < 4; column++, matrix += 4) {
        double seen[3];
        for (int row = 0; row < 3; row++)
            seen[row] = column < 3 ? to_eye->scale * to_eye->rotation[row][column] : to_eye->offset[row];
        matrix[0] = (float)(2 * focal_length / shot->size.width * seen[0]);
        matrix[1] = (float)(-2 * focal_length / shot->size.height * seen[1]);
        matrix[2] = (float)(((near + far) * seen[2] + (column == 3 ? 2 * near * far : 0)) / (near - far));
        matrix[3] = (float)-seen[2];
    }
}

/* The side of the box that the shadow map covers is twice this: the model, with room for its jaw to drop. */
static float shadow_reach(const MienModel *model)
{
    return 1.1f * model->radius;
}

static void fill_shadow_box(float *matrix, const MienModel *model, MienVec3 to_light)
{
    MienVec3 across = mien_perpendicular(to_light);
    const MienVec3 axes[] = {across, mien_cross(to_light, across), mien_scale(to_light, -1)};
    for (int row = 0; row < 3; row++) {
        MienVec3 axis = mien_scale(axes[row], 1 / shadow_reach(model));
        matrix[row] = axis.x;
        matrix[4 + row] = axis.y;
        matrix[8 + row] = axis.z;
        matrix[12 + row] = -mien_dot(axis, model->centre);
    }
    matrix[15] = 1;
}

MienViewBlock mien_view_block(const MienShot *shot, const MienLayer *layer)
{
    const MienModel *model = layer->model;
    MienStyle style = mien_shot_style(shot);
    MienTransform view = mien_camera_view(&shot->camera), to_eye = mien_transform_then(&layer->placement, &view);
    MienTransform from_eye = mien_transform_invert(&to_eye);
    MienTransform from_lights =
        style.settings[MIEN_SETTING_FOLLOWING] ? from_eye : mien_transform_invert(&layer->placement);
    const MienLight *lights = style.lighting.lights;
    float gain = exp2f(style.exposure), texel = 2 * shadow_reach(model) / MIEN_SHADOW_MAP_SIZE;
    MienViewBlock block = {
        .millimetres = model->millimetres,
        .focal_length = mien_camera_focal_length(shot->size),
        .penumbra = MAX(CASTER_MM * lights[0].size * DEGREE / model->millimetres, LEAST_PENUMBRA_TEXELS * texel),
        .tone_map = style.settings[MIEN_SETTING_TONE_MAP],
    };
    fill_projection(block.to_picture, shot, &to_eye);
    put(block.eye, mien_transform_point(&from_eye, (MienVec3){0}), 1);
    put(block.up, mien_transform_direction(&from_lights, (MienVec3){0, 1, 0}), 0);
    for (int i = 0; i < MIEN_STYLE_LIGHTS; i++) {
        MienVec3 to_light = mien_transform_direction(&from_lights, mien_light_direction(&lights[i]));
        put(block.light_directions[i], to_light, lights[i].size * DEGREE);
        put(block.light_colours[i], mien_scale(lights[i].colour, gain * lights[i].strength), 0);
        if (i == 0)
            fill_shadow_box(block.to_shadow, model, to_light);
    }
    put(block.sky, mien_scale(style.lighting.sky, gain), 0);
    put(block.ground, mien_scale(style.lighting.ground, gain), 0);
    return block;
}

MienPartBlock mien_part_block(const MienShot *shot, const MienLayer *layer, const MienPart *part)
{
    static const MienVec3 flesh = {0.55f, 0.26f, 0.18f}, clay = {0.42f, 0.38f, 0.35f}, enamel = {0.62f, 0.5f, 0.43f};
    MienPaint paint = mien_layer_paint(layer, part);
    const MienGloss *gloss = mien_finish_gloss(part->finish);
    MienVec2 origin = mien_udim_origin(part->udim);
    MienPartBlock block = {
        .tile_origin = {origin.x, origin.y},
        .reflectance = gloss->reflectance,
        .roughness = gloss->roughness,
        .wrap = part->finish != MIEN_FINISH_SKIN || mien_shot_style(shot).is_plain ? gloss->scatter : 0,
        .textured = paint.texture != NULL,
        .vertex_colours = paint.vertex_colours != FALSE,
        .pores = part->tile_mm / PORE_MM,
    };
    if (part->finish == MIEN_FINISH_SKIN && layer->shading == MIEN_SHADING_CLAY && shot->has_style)
        paint.colour = mien_scale(paint.colour, LIT_CLAY);
    put(block.colour, paint.colour, paint.opacity);
    MienVec3 around = layer->shading == MIEN_SHADING_TEXTURED ? flesh : clay;
    put(block.bounce, part->finish == MIEN_FINISH_TEETH ? enamel : around, 0);
    return block;
}

MienFrameBlock mien_frame_block(const MienOcclusion *occlusion, const MienVec3 *points)
{
    MienFrameBlock block = {0};
    if (!occlusion)
        return block;
    for (int axis = 0; axis < 3; axis++)
        put(block.head_axes[axis], occlusion->axes[axis], 0);
    for (int eye = 0; eye < 2; eye++) {
        put(block.eye_centres[eye], occlusion->eye_centres[eye], 1);
        mien_occlusion_weights(&occlusion->eye_drives[eye], points, block.eye_weights[eye]);
    }
    mien_occlusion_weights(&occlusion->mouth_drive, points, block.mouth_weights);
    return block;
}

GBytes *mien_basis_block(const MienBasis *basis, const float *weights, float share)
{
    enum { FACE_FLOATS = 4 };
    typedef float Column[MIEN_BASIS_CHANNELS][MIEN_BASIS_PACKING];
    int images = MIEN_BASIS_IMAGE_COUNT(basis->component_count);
    gsize size = FACE_FLOATS * sizeof(float) + (gsize)basis->region_count * images * sizeof(Column);
    float *block = g_malloc0(size);
    MienTileArea face = mien_basis_face(basis);
    memcpy(block, &face, sizeof face);
    Column *columns = (Column *)(block + FACE_FLOATS);
    for (int region = 0; region < basis->region_count; region++)
        for (int k = 0; k < basis->component_count; k++)
            for (int channel = 0; channel < MIEN_BASIS_CHANNELS; channel++) {
                /* A grey map has only the first of its three weights. */
                float weight = weights[(region * basis->component_count + k) * MIEN_BASIS_CHANNELS +
                                       (basis->base->tiles[0].image->channels < 3 ? 0 : channel)];
                columns[region * images + k / MIEN_BASIS_PACKING][channel][k % MIEN_BASIS_PACKING] = share * weight;
            }
    return g_bytes_new_take(block, size);
}

float mien_layer_detail(const MienShot *shot, const MienLayer *layer)
{
    MienStyle style = mien_shot_style(shot);
    if (!style.settings[MIEN_SETTING_CHANGES] || !style.settings[MIEN_SETTING_FADING])
        return style.settings[MIEN_SETTING_CHANGES] != FALSE;
    MienVec3 centre = mien_transform_point(&layer->placement, layer->model->centre);
    float depth = MAX(mien_camera_project(&shot->camera, shot->size, centre).z, mien_camera_near(&shot->camera));
    float pixels =
        mien_camera_focal_length(shot->size) * (float)layer->placement.scale / (depth * layer->model->millimetres);
    return mien_smoothstep(MIEN_NO_DETAIL_PIXELS, MIEN_FULL_DETAIL_PIXELS, pixels);
}
