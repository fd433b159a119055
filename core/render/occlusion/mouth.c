/* What reaches the teeth, the tongue and the inside of the cheeks from a wide light in front of the face. It is kept
 * for each vertex: a map seen from the front could not tell the incisors from the throat behind them, and templates'
 * teeth often have no UVs of their own. */
#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/render/occlusion/baking.h"
#include "core/render/stage.h"

#define RAYS 12
#define KEY_POSES 16
#define VERTICES_IN_A_RANGE 256
#define SMOOTHING_ROUNDS 2

/* The sine of the light's radius, 44°. */
#define LIGHT_WIDTH 0.7f

/* In widths of the jaw, from its front: the lips, and all of the mouth. */
#define LIP_REACH 0.62f
#define MOUTH_REACH 1.7f

/* Skin that sees less of the sky than these, in the neutral, is wholly and partly inside. */
#define INSIDE 0.03f
#define OUTSIDE 0.2f

/* Teeth that see this share of the light are drawn in all of it, since the lips send them more. */
#define BARED 0.6f
#define LEAST_LIGHT 0.012f

typedef struct {
    const MienBaking *baking;
    MienVec3 front;
    float width;
    int count, *vertices;
    MienAdjacency *adjacency;
    const MienVec3 *points;
    const MienSurface *surface;
    float *lit; /* for each vertex of the mesh; negative for those outside */
} Mouth;

static gboolean is_inner(const MienBaking *baking, int vertex)
{
    return baking->finishes[vertex] == MIEN_FINISH_TEETH || baking->finishes[vertex] == MIEN_FINISH_GUMS;
}

static gboolean find_jaws(Mouth *mouth)
{
    const MienBaking *baking = mouth->baking;
    MienBounds teeth = MIEN_BOUNDS_EMPTY, all = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < baking->result->vertex_count; vertex++) {
        MienVec3 point = mien_transform_point(&baking->model->stage, baking->mesh->points[vertex]);
        if (is_inner(baking, vertex))
            mien_bounds_add(&all, point);
        if (baking->finishes[vertex] == MIEN_FINISH_TEETH)
            mien_bounds_add(&teeth, point);
    }
    const MienBounds *box = teeth.high.x > teeth.low.x ? &teeth : &all;
    MienTransform back = mien_transform_invert(&baking->model->stage);
    MienVec3 centre = mien_bounds_centre(box);
    mouth->front = mien_transform_point(&back, (MienVec3){centre.x, centre.y, box->high.z});
    mouth->width = (float)back.scale * (box->high.x - box->low.x);
    return mouth->width > 0;
}

/* From 0 for what is out in the light to 1 for what lies behind the lips. Nostrils open above the jaws. */
static float insideness(const Mouth *mouth, int vertex)
{
    const MienBaking *baking = mouth->baking;
    if (is_inner(baking, vertex))
        return 1;
    MienVec3 away = mien_subtract(baking->mesh->points[vertex], mouth->front);
    if (baking->finishes[vertex] > MIEN_FINISH_PLAIN || mien_length(away) > MOUTH_REACH * mouth->width ||
        mien_dot(away, baking->result->axes[1]) > LIP_REACH * mouth->width)
        return 0;
    return mien_smoothstep(OUTSIDE, INSIDE, baking->open[vertex]);
}

static void trace_vertices(int begin, int end, gpointer data)
{
    const Mouth *mouth = data;
    MienVec3 forward = mouth->baking->result->axes[2];
    float lift = 2 * MIEN_RAY_LIFT_MM / mouth->baking->model->millimetres;
    for (int i = begin; i < end; i++) {
        int vertex = mouth->vertices[i], free_rays = 0;
        for (int ray = 0; ray < RAYS; ray++) {
            /* Neighbours turn their rays differently, so that smoothing gathers many directions. */
            MienVec3 direction = mien_spread_ray(forward, LIGHT_WIDTH, ray, RAYS, vertex % 64);
            free_rays += !mien_surface_blocks(mouth->surface, mien_add_scaled(mouth->points[vertex], direction, lift),
                                              direction, INFINITY);
        }
        mouth->lit[vertex] = (float)free_rays / RAYS;
    }
}

static void smooth(const Mouth *mouth, float *samples)
{
    const MienAdjacency *adjacency = mouth->adjacency;
    for (int i = 0; i < mouth->count; i++) {
        int vertex = mouth->vertices[i], count = 1;
        float sum = mouth->lit[vertex];
        for (int link = adjacency->starts[vertex]; link < adjacency->starts[vertex + 1]; link++) {
            float lit = mouth->lit[adjacency->neighbours[link]];
            sum += MAX(lit, 0);
            count += lit >= 0;
        }
        samples[i] = sum / count;
    }
    for (int i = 0; i < mouth->count; i++)
        mouth->lit[mouth->vertices[i]] = samples[i];
}

static void trace_mouth(const MienBaking *baking, const MienVec3 *points, float *samples, gpointer data)
{
    Mouth *mouth = data;
    g_autoptr(MienSurface) surface =
        mien_baking_surface(baking, points, mouth->front, MOUTH_REACH * mouth->width, FALSE);
    mouth->points = points;
    mouth->surface = surface;
    mien_parallel_for(mouth->count, VERTICES_IN_A_RANGE, trace_vertices, mouth);
    for (int round = 0; round < SMOOTHING_ROUNDS; round++)
        smooth(mouth, samples);
    for (int i = 0; i < mouth->count; i++)
        samples[i] = LEAST_LIGHT + (1 - LEAST_LIGHT) * MIN(samples[i] / BARED, 1);
}

void mien_bake_mouth(MienBaking *baking)
{
    MienOcclusion *result = baking->result;
    Mouth mouth = {baking};
    if (!find_jaws(&mouth))
        return;
    g_autofree int *vertices = mouth.vertices = g_new(int, result->vertex_count);
    g_autofree float *lit = mouth.lit = g_new(float, result->vertex_count);
    g_autoptr(MienAdjacency) adjacency = mouth.adjacency = mien_adjacency_new(baking->mesh->topology);
    result->mouth = g_malloc0_n(result->vertex_count, sizeof *result->mouth);
    for (int vertex = 0; vertex < result->vertex_count; vertex++) {
        lit[vertex] = -1;
        result->mouth[vertex][0] = 1 - insideness(&mouth, vertex);
        if (result->mouth[vertex][0] < 1)
            vertices[mouth.count++] = vertex;
    }
    MienOpening lips = {mouth.front, LIP_REACH * mouth.width, MIEN_MOST_PROBES, KEY_POSES, mouth.count, trace_mouth,
                        &mouth};
    MienOpeningFit fit = mien_opening_fit(baking, &lips);
    for (int i = 0; i < mouth.count; i++)
        for (int term = 0; term < MIEN_OCCLUSION_TERMS; term++)
            result->mouth[vertices[i]][term] += insideness(&mouth, vertices[i]) * fit.terms[i][term];
    g_free(fit.terms);
    result->mouth_drive = fit.drive;
    mien_baking_reveal(baking, fit.brightest_pose);
}
