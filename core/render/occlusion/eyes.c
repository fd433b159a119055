/* The shade of the lids on each eyeball, in longitude and latitude about its centre. */
#include "core/base/parallel.h"
#include "core/render/occlusion/baking.h"
#include "core/render/stage.h"

#define SIZE 32
#define RAYS 24
#define PROBES 3
#define KEY_POSES 8

/* In radii of the eyeball: the lids, and all that shades it. */
#define LID_REACH 1.35f
#define SHADE_REACH 2.6f

/* The share of the sky that the middle of an open eye sees past brow, nose and lids. That is drawn in full light. */
#define WIDE_OPEN 0.82f

/* The lids pass on some light even where they touch. */
#define LEAST_LIGHT 0.06f

typedef struct {
    MienVec3 centre;
    float radius;
    MienVec3 points[SIZE * SIZE], normals[SIZE * SIZE];
    const MienSurface *lids;
    float open[SIZE * SIZE];
} Eye;

static gboolean is_eye(const MienBaking *baking, int vertex)
{
    return baking->finishes[vertex] == MIEN_FINISH_EYEBALL || baking->finishes[vertex] == MIEN_FINISH_IRIS;
}

/* FALSE unless there are two side by side. The cornea bulges and the back may be missing, so the centre lies behind the
 * widest ring. */
static gboolean find_eyes(const MienBaking *baking, Eye *eyes)
{
    const MienTransform *stage = &baking->model->stage;
    MienBounds both = MIEN_BOUNDS_EMPTY, boxes[] = {MIEN_BOUNDS_EMPTY, MIEN_BOUNDS_EMPTY};
    float depths[2] = {0};
    for (int pass = 0; pass < 2; pass++)
        for (int vertex = 0; vertex < baking->result->vertex_count; vertex++) {
            if (!is_eye(baking, vertex))
                continue;
            MienVec3 point = mien_transform_point(stage, baking->mesh->points[vertex]);
            int side = pass > 0 && point.x > mien_bounds_centre(&both).x;
            if (pass > 0 && point.y > boxes[side].high.y)
                depths[side] = point.z;
            mien_bounds_add(pass > 0 ? &boxes[side] : &both, point);
        }
    if (!(both.high.y > both.low.y && both.high.x - both.low.x > 2 * (both.high.y - both.low.y)))
        return FALSE;
    MienTransform back = mien_transform_invert(stage);
    for (int side = 0; side < 2; side++) {
        MienVec3 centre = mien_bounds_centre(&boxes[side]);
        eyes[side].centre = mien_transform_point(&back, (MienVec3){centre.x, centre.y, depths[side]});
        eyes[side].radius = (float)back.scale * (boxes[side].high.y - boxes[side].low.y) / 2;
    }
    return TRUE;
}

/* Each texel's point lies on the eyeball's own surface, cornea and all. */
static void place_texels(const MienBaking *baking, const MienSurface *eyeballs, Eye *eye)
{
    const MienVec3 *axes = baking->result->axes;
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            float longitude = (float)G_PI * ((x + 0.5f) / SIZE - 0.5f),
                  latitude = (float)G_PI * (0.5f - (y + 0.5f) / SIZE);
            MienVec3 level = mien_add_scaled(mien_scale(axes[0], sinf(longitude)), axes[2], cosf(longitude));
            MienVec3 out = mien_add_scaled(mien_scale(level, cosf(latitude)), axes[1], sinf(latitude));
            float start = LID_REACH * eye->radius, radius = eye->radius;
            MienHit hit;
            if (mien_surface_cast(eyeballs, mien_add_scaled(eye->centre, out, start), mien_scale(out, -1), start, &hit))
                radius = start - hit.distance;
            eye->normals[y * SIZE + x] = out;
            eye->points[y * SIZE + x] = mien_add_scaled(eye->centre, out, radius);
        }
}

static void trace_texels(int begin, int end, gpointer data)
{
    Eye *eye = data;
    for (int texel = begin; texel < end; texel++) {
        MienVec3 point = eye->points[texel], normal = eye->normals[texel];
        eye->open[texel] = 0;
        /* A lid may dip into the eyeball, so what it covers is sought from the centre. */
        if (mien_surface_blocks(eye->lids, mien_lerp(eye->centre, point, 0.85f), normal, 0.4f * eye->radius))
            continue;
        for (int ray = 0; ray < RAYS; ray++)
            if (!mien_surface_blocks(eye->lids, point, mien_spread_ray(normal, 1, ray, RAYS, texel), INFINITY))
                eye->open[texel] += 1.0f / RAYS;
    }
}

/* The mean of the texels around, by 1, 2, 1 each way. */
static float smoothed(const float *open, int x, int y)
{
    float sum = 0;
    for (int down = -1; down <= 1; down++)
        for (int across = -1; across <= 1; across++)
            sum += (2 - abs(down)) * (2 - abs(across)) *
                   open[CLAMP(y + down, 0, SIZE - 1) * SIZE + CLAMP(x + across, 0, SIZE - 1)];
    return sum / 16;
}

static void trace_eye(const MienBaking *baking, const MienVec3 *points, float *samples, gpointer data)
{
    Eye *eye = data;
    g_autoptr(MienSurface) lids = mien_baking_surface(baking, points, eye->centre, SHADE_REACH * eye->radius, FALSE);
    eye->lids = lids;
    mien_parallel_for(SIZE * SIZE, 2 * SIZE, trace_texels, eye);
    for (int texel = 0; texel < SIZE * SIZE; texel++)
        samples[texel] =
            LEAST_LIGHT + (1 - LEAST_LIGHT) * MIN(smoothed(eye->open, texel % SIZE, texel / SIZE) / WIDE_OPEN, 1);
}

static MienSurface *eyeball_surface(const MienBaking *baking)
{
    const MienTopology *topology = baking->mesh->topology;
    g_autofree guint8 *chosen = g_new(guint8, topology->triangle_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        chosen[triangle] = is_eye(baking, topology->triangles[triangle][0]);
    return mien_surface_new(topology, baking->mesh->points, chosen);
}

void mien_bake_eyes(MienBaking *baking)
{
    g_autofree Eye *eyes = g_new0(Eye, 2);
    if (!find_eyes(baking, eyes))
        return;
    MienOcclusion *result = baking->result;
    g_autoptr(MienSurface) eyeballs = eyeball_surface(baking);
    MienImage *map = result->eye_map =
        mien_image_new(2 * SIZE, SIZE, MIEN_OCCLUSION_TERMS, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    for (int side = 0; side < 2; side++) {
        Eye *eye = &eyes[side];
        place_texels(baking, eyeballs, eye);
        MienOpening lids = {eye->centre, LID_REACH * eye->radius, PROBES, KEY_POSES, SIZE * SIZE, trace_eye, eye};
        MienOpeningFit fit = mien_opening_fit(baking, &lids);
        for (int y = 0; y < SIZE; y++)
            memcpy((float *)map->pixels + mien_image_index(map, side * SIZE, y), fit.terms + (gsize)y * SIZE,
                   SIZE * sizeof *fit.terms);
        g_free(fit.terms);
        result->eye_centres[side] = eye->centre;
        result->eye_drives[side] = fit.drive;
        mien_baking_reveal(baking, fit.darkest_pose);
    }
}
