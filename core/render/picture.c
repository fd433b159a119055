#include "core/render/picture.h"

#include "core/motion/gauges.h"
#include "core/render/flat.h"
#include "core/render/heat-tint.h"
#include "core/render/palette.h"
#include "core/render/raster.h"
#include "core/render/sheets.h"
#include "core/render/stage.h"

/* A picture is small: more triangles than this would each be less than a pixel. */
#define MOST_TRIANGLES 400000

/* More curves than this are a tangle in a thumbnail. */
#define MOST_CURVES 5

#define MOST_SIZE 8192

static MienImage *picture_mesh(const MienMesh *mesh, const MienMap *colour, const MienPictureOptions *options)
{
    MienSize size = {options->width, options->height};
    /* There are no mipmaps, so a texture must not be much finer than the samples. */
    int texture_size = 4 * MAX(size.width, size.height);
    g_autoptr(MienModel) model = mien_model_new(mesh, MOST_TRIANGLES, texture_size);
    g_auto(MienShot) shot = {mien_camera_home(), size};
    shot.camera.yaw = options->yaw;
    MienLayer *layer = mien_shot_add(&shot, model);
    layer->shading = MIEN_SHADING_TEXTURED;
    layer->colour = colour ? mien_map_for_display(colour, texture_size) : NULL;
    if (options->heat_map && mien_value_is(mesh, &mien_wrap_type))
        layer->tint = mien_heat_tint((const MienWrap *)mesh,
                                     options->heat_range_mm > 0 ? options->heat_range_mm : MIEN_HEAT_RANGE_MM);
    else if (mien_value_is(mesh, &mien_heat_map_type))
        layer->tint = mien_heat_map_tint((const MienHeatMap *)mesh, ((const MienHeatMap *)mesh)->range);
    else if (mien_value_is(mesh, &mien_mask_type))
        layer->tint = mien_mask_tint((const MienMask *)mesh);
    return mien_raster_draw(&shot);
}

/* Only one tile, which holds the face. */
static MienImage *picture_image(const MienImage *image, MienSize size)
{
    g_autoptr(MienMap) map = mien_map_new(0, image);
    MienFlatView view = {map, mien_map_range(map), .size = size};
    mien_flat_fit(&view, TRUE);
    return mien_flat_draw(&view);
}

static MienImage *picture_basis(const MienBasis *basis, MienSize size)
{
    g_autoptr(MienMap) page = mien_basis_page(basis, MIN(basis->component_count, 1));
    return picture_image(page->tiles[0].image, size);
}

static void draw_curves(MienImage *picture, const MienTake *take)
{
    g_autofree int *channels = mien_busiest_channels(take);
    for (int i = 0; i < MIN(take->channel_count, MOST_CURVES); i++) {
        MienVec2 last = {0};
        for (int x = 0; x < picture->width; x++) {
            float weight = mien_take_weights(take, (int)((gint64)x * take->frame_count / picture->width))[channels[i]];
            MienVec2 place = {x + 0.5f, picture->height * (0.9f - 0.8f * mien_clamp(weight, 0, 1))};
            if (x > 0)
                mien_raster_line(picture, last, place, mien_series_colour(i), 0.9f);
            last = place;
        }
    }
}

static MienImage *picture_take(const MienTake *take, MienSize size)
{
    g_auto(MienShot) shot = {mien_camera_home(), size};
    MienTransform stage = mien_stage_markers(take);
    if (take->frame_count > 0 && take->channel_count == 0)
        mien_shot_set_markers(&shot, take, 0, &stage);
    MienImage *picture = mien_raster_draw(&shot);
    if (take->frame_count > 0)
        draw_curves(picture, take);
    return picture;
}

/* How far each take goes from rest. */
static MienImage *picture_motion(const MienMotion *motion, MienSize size)
{
    g_autoptr(MienTake) curves = mien_take_new(size.width, 0, NULL, motion->take_count, motion->take_names);
    g_autofree float *distances = g_new(float, motion->frame_count);
    float furthest = G_MINFLOAT;
    for (const MienCapturedTake *take = motion->takes; take < motion->takes + motion->take_count; take++)
        furthest = fmaxf(furthest, mien_gauge_from_rest(motion, MIEN_GAUGE_FACE, take, distances + take->first_frame));
    for (int x = 0; x < size.width; x++)
        for (int i = 0; i < motion->take_count; i++) {
            gint64 frame = motion->takes[i].first_frame + (gint64)x * motion->takes[i].frame_count / size.width;
            mien_take_weights(curves, x)[i] = distances[frame] / furthest;
        }
    return picture_take(curves, size);
}

static MienImage *draw(gconstpointer value, const MienPictureOptions *options)
{
    MienSize size = {options->width, options->height};
    if (mien_value_is(value, &mien_mesh_type))
        return picture_mesh(value, options->colour, options);
    if (mien_value_is(value, &mien_performance_type)) {
        const MienPerformance *performance = value;
        return picture_mesh(&performance->rig->neutral, options->colour ? options->colour : performance->colour,
                            options);
    }
    if (mien_value_is(value, &mien_clips_type)) {
        const MienClips *clips = value;
        return picture_mesh(&clips->geometry->neutral, clips->basis ? clips->basis->base : NULL, options);
    }
    if (mien_value_is(value, &mien_motion_type))
        return picture_motion(value, size);
    if (mien_value_is(value, &mien_map_type))
        return picture_image(((const MienMap *)value)->tiles[0].image, size);
    if (mien_value_is(value, &mien_image_type))
        return picture_image(value, size);
    if (mien_value_is(value, &mien_basis_type))
        return picture_basis(value, size);
    return mien_value_is(value, &mien_take_type) ? picture_take(value, size) : NULL;
}

MienImage *mien_picture_of(gconstpointer value, const MienPictureOptions *options, GError **error)
{
    if (MIN(options->width, options->height) < 1 || MAX(options->width, options->height) > MOST_SIZE) {
        mien_fail(error, MIEN_ERROR_USAGE, _("A picture's sides must be from 1 to %d pixels."), MOST_SIZE);
        return NULL;
    }
    MienImage *picture = draw(value, options);
    if (picture)
        mien_picture_straighten(picture);
    else
        mien_fail(error, MIEN_ERROR_USAGE, _("This kind of value has no picture."));
    return picture;
}

void mien_picture_straighten(MienImage *picture)
{
    guint8 *pixel = picture->pixels;
    for (gsize i = 0; i < mien_image_sample_count(picture); i += 4, pixel += 4)
        for (int channel = 0; channel < 3 && pixel[3] > 0; channel++)
            pixel[channel] = MIN(255, (255 * pixel[channel] + pixel[3] / 2) / pixel[3]);
}
