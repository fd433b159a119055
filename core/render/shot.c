#include "core/render/shot.h"

#include "core/data/scan.h"
#include "core/render/palette.h"

MienLayer *mien_shot_add(MienShot *shot, const MienModel *model)
{
    g_assert(shot->layer_count < MIEN_SHOT_MOST_LAYERS);
    MienLayer *layer = &shot->layers[shot->layer_count++];
    *layer = (MienLayer){.model = mien_value_ref(model), .placement = model->stage, .clay = MIEN_CLAY_COLOUR, .to = 1};
    return layer;
}

void mien_shot_set_markers(MienShot *shot, const MienTake *take, int frame, const MienTransform *placement)
{
    MienVec3 *staged = g_new(MienVec3, take->marker_count);
    for (int marker = 0; marker < take->marker_count; marker++)
        staged[marker] = mien_transform_point(placement, mien_take_markers(take, frame)[marker]);
    shot->markers = g_bytes_new_take(staged, take->marker_count * sizeof *staged);
}

MienStyle mien_shot_style(const MienShot *shot)
{
    return shot->has_style ? shot->style : mien_style_plain();
}

static void hold_value(gconstpointer value)
{
    mien_value_ref(value);
}

static void hold_bytes(GBytes *bytes)
{
    if (bytes)
        g_bytes_ref(bytes);
}

static void visit_references(const MienShot *shot, void (*on_value)(gconstpointer), void (*on_bytes)(GBytes *))
{
    on_bytes(shot->markers);
    for (const MienLayer *layer = shot->layers; layer < shot->layers + shot->layer_count; layer++) {
        on_value(layer->model);
        on_value(layer->colour);
        on_value(layer->joints);
        on_value(layer->occlusion);
        on_bytes(layer->shape_weights);
        on_bytes(layer->joint_poses);
        on_bytes(layer->tint);
        for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
            on_value(layer->bases[map]);
            on_bytes(layer->map_weights[map]);
        }
    }
}

MienShot mien_shot_copy(const MienShot *shot)
{
    visit_references(shot, hold_value, hold_bytes);
    return *shot;
}

void mien_shot_clear(MienShot *shot)
{
    visit_references(shot, mien_value_unref, g_bytes_unref);
    shot->layer_count = 0;
    shot->markers = NULL;
}

float mien_shot_depth_at(const MienShot *shot, MienVec2 place)
{
    /* A sample of the vertices is quick however dense the mesh is, and a head's leave no gap wider than the reach. */
    enum { MOST_TRIED = 20000 };
    const float reach = 0.04f;
    if (shot->layer_count == 0)
        return 0;
    const MienMesh *mesh = shot->layers[0].model->mesh;
    const MienTransform *placement = &shot->layers[0].placement;
    MienVec3 origin, direction;
    mien_camera_ray(&shot->camera, shot->size, place, &origin, &direction);
    float nearest = INFINITY;
    for (int vertex = 0; vertex < mesh->topology->vertex_count;
         vertex += 1 + mesh->topology->vertex_count / MOST_TRIED) {
        MienVec3 offset = mien_subtract(mien_transform_point(placement, mesh->points[vertex]), origin);
        float along = mien_dot(offset, direction);
        if (along > 0 && along < nearest && mien_length(mien_cross(offset, direction)) < reach)
            nearest = along;
    }
    if (isinf(nearest))
        return 0;
    return mien_camera_project(&shot->camera, shot->size, mien_add_scaled(origin, direction, nearest)).z;
}

static const MienVec3 white = {1, 1, 1};

/* The mean colour along the image's edges, which is where a tile that the map lacks would join it. */
static MienVec3 edge_colour(const MienImage *image)
{
    enum { STEPS = 16 };
    MienVec3 mean = {0};
    for (int i = 0; i < 2 * STEPS; i++) {
        float channels[4], across = i < STEPS ? 0.1f : 0.9f, down = (i % STEPS + 0.5f) / STEPS;
        mien_image_sample(image, across * image->width, down * image->height, channels);
        mean = mien_add_scaled(mean, mien_pixel_colour(image, channels, 1), 0.5f / STEPS);
    }
    return mean;
}

static MienPaint skin_paint(const MienLayer *layer, const MienPart *part)
{
    const MienScan *scan = layer->model->has_colours ? (const MienScan *)layer->model->mesh : NULL;
    gboolean own_colours = part->texture || (scan && scan->vertex_colours);
    if (layer->shading == MIEN_SHADING_CLAY || (!layer->colour && !own_colours))
        return (MienPaint){layer->clay, .opacity = 1};
    if (!layer->colour)
        return (MienPaint){white, part->texture, .vertex_colours = !part->texture, .opacity = 1};
    const MienImage *tile = mien_map_tile(layer->colour, part->udim);
    if (!tile)
        return (MienPaint){edge_colour(layer->colour->tiles[0].image), .opacity = 1};
    gboolean changes =
        layer->basis && layer->texture_weights && tile == mien_map_tile(layer->colour, layer->basis->udim);
    return (MienPaint){white, tile, .uses_basis = changes, .opacity = 1};
}

static gboolean has_finish(const MienModel *model, MienFinish finish)
{
    for (int i = 0; i < model->part_count; i++)
        if (model->parts[i].finish == finish)
            return TRUE;
    return FALSE;
}

MienPaint mien_layer_paint(const MienLayer *layer, const MienPart *part)
{
    if (layer->shading == MIEN_SHADING_CHECKER && part->finish <= MIEN_FINISH_GUMS)
        return (MienPaint){white, mien_checker_image(), .opacity = 1};
    if (part->finish == MIEN_FINISH_SKIN)
        return skin_paint(layer, part);
    /* A cornea is clear only if there is an iris to see behind it. */
    gboolean clear =
        part->finish == MIEN_FINISH_CLEAR || (part->texture && part->finish == MIEN_FINISH_LASHES) ||
        (part->texture && part->finish == MIEN_FINISH_EYEBALL && has_finish(layer->model, MIEN_FINISH_IRIS));
    /* The vertex colours only stand in for the mouth's baked occlusion. */
    gboolean is_baked = layer->occlusion && layer->occlusion->mouth;
    return (MienPaint){part->texture ? white : part->colour, part->texture, .vertex_colours = !is_baked,
                       .opacity = !clear};
}

MienVec3 *mien_layer_points(const MienLayer *layer)
{
    const MienMesh *mesh = layer->model->mesh;
    MienVec3 *points = mien_mesh_copy_points(mesh);
    if (layer->shape_weights)
        mien_rig_evaluate((const MienRig *)mesh, g_bytes_get_data(layer->shape_weights, NULL), points);
    if (layer->joints && layer->joint_poses)
        mien_joints_apply(layer->joints, g_bytes_get_data(layer->joint_poses, NULL), points);
    return points;
}

MienPosedVertex *mien_layer_pose(const MienLayer *layer)
{
    g_autofree MienVec3 *points = mien_layer_points(layer);
    return mien_model_pose_at(layer->model, points);
}
