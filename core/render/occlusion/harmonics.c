/* For each vertex, nine spherical harmonics of the directions in which the head is in the way.
 *
 * They are fitted by least squares to the hemisphere above the vertex alone. A plain projection would count the half
 * below as blocked, and dim every light that grazes an open cheek. */
#include "core/base/parallel.h"
#include "core/render/occlusion/baking.h"

#include <lapacke.h>

#define RAYS 40
#define VERTICES_IN_A_RANGE 256

/* Keeps the fit from swinging below the horizon, where there is no ray; for the first band, and the second. */
static const double ridges[] = {0, 0.002, 0.002, 0.002, 0.006, 0.006, 0.006, 0.006, 0.006};

/* A vertex that sees more of the sky than this is not tried again in the revealing pose. */
#define OPEN_ENOUGH 0.8f

/* The mean over an icosahedron's corners is the mean over the sphere, for polynomials of up to the fifth degree. */
#define CORNERS 12

typedef struct {
    MienVec3 rays[RAYS], corners[CORNERS]; /* about +z */
    float fit[CORNERS][RAYS];              /* from the rays that are blocked to the fitted values at the corners */
} Pattern;

typedef struct {
    MienBaking *baking;
    Pattern pattern;
    const MienVec3 *points, *normals;
    MienSurface *surface;
    gboolean is_revealing;
} Tracing;

static void evaluate(MienVec3 d, float *values)
{
    const float terms[MIEN_HARMONICS] = {0.282095f,
                                         0.488603f * d.y,
                                         0.488603f * d.z,
                                         0.488603f * d.x,
                                         1.092548f * d.x * d.y,
                                         1.092548f * d.y * d.z,
                                         0.315392f * (3 * d.z * d.z - 1),
                                         1.092548f * d.x * d.z,
                                         0.546274f * (d.x * d.x - d.y * d.y)};
    memcpy(values, terms, sizeof terms);
}

float mien_harmonics_at(const float *harmonics, MienVec3 direction)
{
    float values[MIEN_HARMONICS], sum = 0;
    evaluate(direction, values);
    for (int i = 0; i < MIEN_HARMONICS; i++)
        sum += harmonics[i] * values[i];
    return sum;
}

static void make_pattern(Pattern *pattern)
{
    const float golden = 1.618034f;
    double normal[MIEN_HARMONICS][MIEN_HARMONICS] = {0}, solved[RAYS][MIEN_HARMONICS];
    float values[MIEN_HARMONICS];
    for (int ray = 0; ray < RAYS; ray++) {
        pattern->rays[ray] = mien_spread_ray((MienVec3){0, 0, 1}, 1, ray, RAYS, 0);
        evaluate(pattern->rays[ray], values);
        for (int i = 0; i < MIEN_HARMONICS; i++) {
            solved[ray][i] = values[i];
            normal[i][i] += ridges[i];
            for (int j = 0; j < MIEN_HARMONICS; j++)
                normal[i][j] += (double)values[i] * values[j];
        }
    }
    LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', MIEN_HARMONICS, RAYS, normal[0], MIEN_HARMONICS, solved[0],
                       MIEN_HARMONICS);
    for (int corner = 0; corner < CORNERS; corner++) {
        float a = corner & 1 ? 1 : -1, b = corner & 2 ? golden : -golden;
        const MienVec3 turns[] = {{0, a, b}, {a, b, 0}, {b, 0, a}};
        pattern->corners[corner] = mien_normalise(turns[corner / 4]);
        evaluate(pattern->corners[corner], values);
        for (int ray = 0; ray < RAYS; ray++) {
            pattern->fit[corner][ray] = 0;
            for (int i = 0; i < MIEN_HARMONICS; i++)
                pattern->fit[corner][ray] += (float)(values[i] * solved[ray][i]);
        }
    }
}

static MienVec3 in_frame(const MienVec3 *frame, MienVec3 local)
{
    return mien_add_scaled(mien_add_scaled(mien_scale(frame[0], local.x), frame[1], local.y), frame[2], local.z);
}

/* Returns the share of the rays that are free. */
static float trace_vertex(const Tracing *tracing, int vertex, float *harmonics)
{
    const Pattern *pattern = &tracing->pattern;
    const MienModel *model = tracing->baking->model;
    MienVec3 normal = mien_scale(tracing->normals[vertex], model->is_inside_out ? -1 : 1),
             across = mien_perpendicular(normal);
    const MienVec3 frame[] = {across, mien_cross(normal, across), normal};
    MienVec3 origin = mien_add_scaled(tracing->points[vertex], normal, MIEN_RAY_LIFT_MM / model->millimetres);
    float fitted[CORNERS] = {0}, values[MIEN_HARMONICS];
    int free_rays = RAYS;
    for (int ray = 0; ray < RAYS; ray++) {
        if (!mien_surface_blocks(tracing->surface, origin, in_frame(frame, pattern->rays[ray]), INFINITY))
            continue;
        free_rays--;
        for (int corner = 0; corner < CORNERS; corner++)
            fitted[corner] += pattern->fit[corner][ray];
    }
    for (int corner = 0; corner < CORNERS; corner++) {
        evaluate(in_frame(frame, pattern->corners[corner]), values);
        for (int i = 0; i < MIEN_HARMONICS; i++)
            harmonics[i] += 4 * (float)G_PI / CORNERS * fitted[corner] * values[i];
    }
    return (float)free_rays / RAYS;
}

/* Eyeballs turn and the teeth are lit from the front: both have maps of their own. */
static gboolean is_traced(const Tracing *tracing, int vertex)
{
    const MienBaking *baking = tracing->baking;
    MienFinish finish = baking->finishes[vertex];
    return (finish <= MIEN_FINISH_PLAIN || finish == MIEN_FINISH_CLEAR) && mien_length(tracing->normals[vertex]) > 0 &&
           (!tracing->is_revealing || baking->open[vertex] < OPEN_ENOUGH);
}

static void trace_vertices(int begin, int end, gpointer data)
{
    const Tracing *tracing = data;
    MienBaking *baking = tracing->baking;
    for (int vertex = begin; vertex < end; vertex++) {
        float harmonics[MIEN_HARMONICS] = {0}, *kept = baking->result->harmonics[vertex];
        if (!tracing->is_revealing)
            baking->open[vertex] = 1;
        if (!is_traced(tracing, vertex))
            continue;
        float open = trace_vertex(tracing, vertex, harmonics);
        float share = tracing->is_revealing ? mien_smoothstep(0, 0.15f, open - baking->open[vertex]) : 1;
        for (int i = 0; i < MIEN_HARMONICS; i++)
            kept[i] += share * (harmonics[i] - kept[i]);
        if (!tracing->is_revealing)
            baking->open[vertex] = open;
    }
}

static void trace(MienBaking *baking, const MienVec3 *points, gboolean is_revealing)
{
    g_autofree MienVec3 *normals = mien_model_normals(baking->model, points);
    g_autoptr(MienSurface) surface = mien_baking_surface(baking, points, baking->model->centre, INFINITY, TRUE);
    Tracing tracing = {baking, .points = points, .normals = normals, .surface = surface, .is_revealing = is_revealing};
    make_pattern(&tracing.pattern);
    mien_parallel_for(baking->result->vertex_count, VERTICES_IN_A_RANGE, trace_vertices, &tracing);
}

/* What lies behind the lips is never open to the sky. Its light comes through them, from the front. */
static void face_forward(MienBaking *baking)
{
    float forward[MIEN_HARMONICS];
    evaluate(baking->result->axes[2], forward);
    for (int vertex = 0; vertex < baking->result->vertex_count; vertex++) {
        if (baking->finishes[vertex] != MIEN_FINISH_TEETH && baking->finishes[vertex] != MIEN_FINISH_GUMS)
            continue;
        /* blocked = 0.8 − 0.8 · cosine */
        baking->result->harmonics[vertex][0] = 0.8f / forward[0];
        for (int i = 1; i <= 3; i++)
            baking->result->harmonics[vertex][i] = -0.8f * 4 * (float)G_PI / 3 * forward[i];
    }
}

void mien_bake_harmonics(MienBaking *baking)
{
    baking->result->harmonics = g_malloc0_n(baking->result->vertex_count, sizeof *baking->result->harmonics);
    trace(baking, baking->mesh->points, FALSE);
    face_forward(baking);
}

/* One set of harmonics serves every pose. Were it the neutral's alone, the fold of a lid would stay a black stripe
 * through a blink, and the inner lips black in a shout. */
void mien_reveal_harmonics(MienBaking *baking)
{
    trace(baking, baking->revealed, TRUE);
}
