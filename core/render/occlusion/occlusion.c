#include "core/data/rig.h"
#include "core/render/occlusion/baking.h"

/* Of the poses that are given, no more are looked at. */
#define MOST_POSES 400

static guint8 *find_finishes(const MienModel *model)
{
    int count = model->mesh->topology->vertex_count;
    guint8 *finishes = memset(g_malloc(count + 1), MIEN_FINISH_HIDDEN, count);
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        for (int triangle = 0; triangle < part->triangle_count; triangle++)
            for (int corner = 0; corner < 3; corner++) {
                guint8 *finish = &finishes[model->sources[model->triangles[part->first_triangle + triangle][corner]]];
                *finish = MIN(*finish, part->finish);
            }
    return finishes;
}

static float *add_pose(MienBaking *baking)
{
    return baking->poses + (gsize)baking->shape_count * baking->pose_count++;
}

/* The shape that moves the teeth furthest, or −1. */
static int find_jaw(const MienBaking *baking, const MienRig *rig)
{
    int jaw = -1;
    float most = 0;
    for (int shape = 0; shape < rig->shape_count; shape++) {
        float drop = 0;
        for (int vertex = 0; vertex < baking->mesh->topology->vertex_count; vertex++)
            if (baking->finishes[vertex] == MIEN_FINISH_TEETH || baking->finishes[vertex] == MIEN_FINISH_GUMS)
                drop -= mien_dot(mien_rig_shape(rig, shape)[vertex], baking->result->axes[1]);
        if (drop > most) {
            most = drop;
            jaw = shape;
        }
    }
    return jaw;
}

/* Each shape at the ends of its range and part of the way, and again with the jaw ajar. */
static void list_shape_poses(MienBaking *baking, const MienRig *rig)
{
    static const float shares[] = {1, 0.5f, 0.2f}, ajar = 0.35f;
    int jaw = find_jaw(baking, rig);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        for (gsize i = 0; i < G_N_ELEMENTS(shares); i++)
            add_pose(baking)[shape] = shares[i] * rig->ranges[shape].high;
        if (rig->ranges[shape].low < 0)
            add_pose(baking)[shape] = rig->ranges[shape].low;
        if (jaw >= 0 && shape != jaw) {
            float *pose = add_pose(baking);
            pose[shape] = rig->ranges[shape].high;
            pose[jaw] = ajar * rig->ranges[jaw].high;
        }
    }
}

static void list_poses(MienBaking *baking, const float *poses, int pose_count)
{
    enum { MOST_PER_SHAPE = 5 };
    const MienRig *rig = mien_value_is(baking->mesh, &mien_rig_type) ? (const MienRig *)baking->mesh : NULL;
    int shapes = baking->shape_count = rig ? rig->shape_count : 0, taken = MIN(pose_count, MOST_POSES);
    baking->poses = g_new0(float, ((gsize)(1 + MAX(taken, MOST_PER_SHAPE * shapes)) * shapes));
    baking->pose_count = 1;
    if (shapes > 0 && taken == 0)
        list_shape_poses(baking, rig);
    for (gint64 i = 0; shapes > 0 && i < taken; i++)
        memcpy(add_pose(baking), poses + i * pose_count / taken * shapes, shapes * sizeof(float));
}

MienVec3 *mien_baking_points(const MienBaking *baking, int pose)
{
    MienVec3 *points = mien_mesh_copy_points(baking->mesh);
    if (pose > 0)
        mien_rig_evaluate((const MienRig *)baking->mesh, baking->poses + (gsize)pose * baking->shape_count, points);
    return points;
}

MienSurface *mien_baking_surface(const MienBaking *baking, const MienVec3 *points, MienVec3 centre, float reach,
                                 gboolean with_eyes)
{
    const MienTopology *topology = baking->mesh->topology;
    g_autofree guint8 *chosen = g_new(guint8, topology->triangle_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        gboolean is_solid = TRUE, is_near = FALSE;
        for (int corner = 0; corner < 3; corner++) {
            int vertex = topology->triangles[triangle][corner];
            is_solid &= baking->finishes[vertex] <= (with_eyes ? MIEN_FINISH_EYEBALL : MIEN_FINISH_GUMS);
            is_near = is_near || mien_distance(baking->mesh->points[vertex], centre) < reach;
        }
        chosen[triangle] = is_solid && is_near;
    }
    return mien_surface_new(topology, points, chosen);
}

void mien_baking_reveal(MienBaking *baking, int pose)
{
    g_autofree MienVec3 *points = mien_baking_points(baking, pose);
    const MienVec3 *neutral = baking->mesh->points;
    for (int vertex = 0; vertex < baking->mesh->topology->vertex_count; vertex++)
        if (mien_distance(points[vertex], neutral[vertex]) > mien_distance(baking->revealed[vertex], neutral[vertex]))
            baking->revealed[vertex] = points[vertex];
}

/* Vogel's spiral on the disc, lifted to the hemisphere. */
MienVec3 mien_spread_ray(MienVec3 axis, float width, int ray, int count, float turn)
{
    const float golden_angle = 2.399963f;
    float sine = width * sqrtf((ray + 0.5f) / count), angle = turn + golden_angle * ray;
    MienVec3 across = mien_perpendicular(axis), along = mien_cross(axis, across);
    MienVec3 aside = mien_add_scaled(mien_scale(across, cosf(angle)), along, sinf(angle));
    return mien_add_scaled(mien_scale(aside, sine), axis, sqrtf(1 - sine * sine));
}

MienOcclusion *mien_occlusion_bake(const MienModel *model, const float *poses, int pose_count)
{
    static const MienVec3 stage_axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    MienOcclusion *result = mien_value_new(&mien_occlusion_type);
    result->vertex_count = model->mesh->topology->vertex_count;
    MienTransform from_stage = mien_transform_invert(&model->stage);
    for (int axis = 0; axis < 3; axis++)
        result->axes[axis] = mien_transform_direction(&from_stage, stage_axes[axis]);

    g_autofree guint8 *finishes = find_finishes(model);
    g_autofree float *open = g_new(float, result->vertex_count);
    g_autofree MienVec3 *revealed = mien_mesh_copy_points(model->mesh);
    MienBaking baking = {model, model->mesh, result, finishes, .open = open, .revealed = revealed};
    list_poses(&baking, poses, pose_count);
    mien_bake_harmonics(&baking);
    mien_bake_eyes(&baking);
    mien_bake_mouth(&baking);
    if (baking.pose_count > 1)
        mien_reveal_harmonics(&baking);
    g_free(baking.poses);
    return result;
}

static void clear_occlusion(gpointer value)
{
    MienOcclusion *occlusion = value;
    g_free(occlusion->harmonics);
    g_free(occlusion->mouth);
    mien_value_unref(occlusion->eye_map);
}

/* It never flows on a wire, so it has no label and is never archived. */
const MienType mien_occlusion_type = {.id = "occlusion", .size = sizeof(MienOcclusion), .clear = clear_occlusion};
