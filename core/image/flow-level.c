#include "core/image/flow-level.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/base/vector.h"

/* The energy, with each root softened near 0, is
 *
 *     Σ pixel: √(Σ channel: BRIGHTNESS_SHARE · change in value² + change in gradient²) + Σ edge: stiffness · |Δflow|
 *
 * Each change is divided by the local contrast, so it is a distance in pixels, and faint texture counts as well. */
#define BRIGHTNESS_SHARE 0.5f
#define CONTRAST_FLOOR 0.015f /* of samples from 0 to 1: below it, texture is mostly noise */
#define DATA_SOFTNESS 0.05f   /* pixels */
#define FLOW_SOFTNESS 0.02f

/* The flow may break where the picture has an edge: a step of this much halves the stiffness. */
#define EDGE_STEP 0.08f

/* For each warp the roots are linearised a few times, and each linear system gets a few accelerated Jacobi steps. */
#define REWEIGHTINGS 2
#define JACOBI_PAIRS 4
#define MOMENTUM 1.7f

#define PIXELS_PER_TASK 16384

typedef enum {
    U,
    V, /* the flow */
    OTHER_U,
    OTHER_V, /* the step before, or a median's first pass */
    WARP_U,
    WARP_V, /* the flow about which the pictures are linearised */
    EDGE_RIGHT,
    EDGE_DOWN,
    SPRING_RIGHT,
    SPRING_DOWN,
    XX,
    XY,
    YY,
    XT,
    YT,
    TT, /* the motion tensor */
    INVERSE_UU,
    INVERSE_UV,
    INVERSE_VV,
    PULL_U,
    PULL_V, /* each pixel's linear system */
    /* The pictures' mean and difference for each channel, and whether the flow stays inside. They are needed only until
     * the tensor is made, so the system's planes are reused. */
    MEAN = INVERSE_UU,
    CHANGE = MEAN + MIEN_FLOW_CHANNELS,
    INSIDE = CHANGE + MIEN_FLOW_CHANNELS,
    PLANE_COUNT,
} Plane;

struct MienFlowLevel {
    int width, height;
    gssize stride, plane_size;
    float *planes;
    float stiffness;
    const MienFlowPicture *from, *to;
    MienFlowPicture *flow;
    void (*row_step)(const MienFlowLevel *level, int y);
};

static inline float *row_of(const MienFlowLevel *level, Plane plane, int y)
{
    return level->planes + plane * level->plane_size + (y + MIEN_FLOW_BORDER) * level->stride + MIEN_FLOW_BORDER;
}

static void run_range(int begin, int end, gpointer data)
{
    const MienFlowLevel *level = data;
    for (int y = begin; y < end; y++)
        level->row_step(level, y);
}

static void for_each_row(MienFlowLevel *level, void (*row_step)(const MienFlowLevel *level, int y))
{
    level->row_step = row_step;
    mien_parallel_for(level->height, PIXELS_PER_TASK / level->width + 1, run_range, level);
}

/* Repeats the edge of row y into the border, of `count` planes. */
static void extend_row(const MienFlowLevel *level, Plane first, int count, int y)
{
    for (Plane plane = first; plane < first + count; plane++) {
        float *row = row_of(level, plane, y);
        for (int i = 1; i <= MIEN_FLOW_BORDER; i++) {
            row[-i] = row[0];
            row[level->width - 1 + i] = row[level->width - 1];
        }
        for (int i = -MIEN_FLOW_BORDER; i <= MIEN_FLOW_BORDER; i++)
            if (i < 0 ? y == 0 : i > 0 && y == level->height - 1)
                memcpy(row + i * level->stride - MIEN_FLOW_BORDER, row - MIEN_FLOW_BORDER, level->stride * sizeof *row);
    }
}

static inline float edge_stiffness(const MienFlowLevel *level, MienFlowPixel step)
{
    step *= step;
    return level->stiffness / (1 + (step[0] + step[1] + step[2]) * (1 / (MIEN_FLOW_CHANNELS * EDGE_STEP * EDGE_STEP)));
}

/* No spring leaves the picture, so what the solver reads in the border counts for nothing. */
static void load_row(const MienFlowLevel *level, int y)
{
    int width = level->width;
    const MienFlowPixel *pixels = level->from->pixels + (gsize)y * width,
                        *flow = level->flow->pixels + (gsize)y * width;
    float *u = row_of(level, U, y), *v = row_of(level, V, y);
    float *right = row_of(level, EDGE_RIGHT, y), *down = row_of(level, EDGE_DOWN, y);
    for (int x = 0; x < width; x++) {
        u[x] = flow[x][0];
        v[x] = flow[x][1];
        right[x] = x + 1 < width ? edge_stiffness(level, pixels[x + 1] - pixels[x]) : 0;
        down[x] = y + 1 < level->height ? edge_stiffness(level, pixels[x + width] - pixels[x]) : 0;
    }
    row_of(level, SPRING_RIGHT, y)[-1] = 0;
    if (y == 0)
        memset(row_of(level, SPRING_DOWN, -1), 0, width * sizeof(float));
}

static void store_row(const MienFlowLevel *level, int y)
{
    const float *u = row_of(level, U, y), *v = row_of(level, V, y);
    for (int x = 0; x < level->width; x++)
        level->flow->pixels[(gsize)y * level->width + x] = (MienFlowPixel){u[x], v[x]};
}

/* Keys's cubic with a = −¾, which keeps more of the finest texture than Catmull-Rom. */
static inline MienFlowPixel cubic_weights(float t)
{
    return (((MienFlowPixel){-0.75f, 1.25f, -1.25f, 0.75f} * t + (MienFlowPixel){1.5f, -2.25f, 1.5f, -0.75f}) * t +
            (MienFlowPixel){-0.75f, 0, 0.75f, 0}) *
               t +
           (MienFlowPixel){0, 1, 0, 0};
}

static inline MienFlowPixel sample_cubic(const MienFlowPicture *picture, float x, float y)
{
    int left = (int)x, top = (int)y, last = picture->width - 1;
    MienFlowPixel across = cubic_weights(x - left), down = cubic_weights(y - top), sum = {0};
    int before = MAX(left - 1, 0), next = MIN(left + 1, last), after = MIN(left + 2, last);
    for (int i = 0; i < 4; i++) {
        const MienFlowPixel *row = picture->pixels + (gsize)CLAMP(top + i - 1, 0, picture->height - 1) * picture->width;
        sum += down[i] *
               ((across[0] * row[before] + across[1] * row[left]) + (across[2] * row[next] + across[3] * row[after]));
    }
    return sum;
}

MIEN_VECTORISED static void warp_row(const MienFlowLevel *level, int y)
{
    gssize plane = level->plane_size;
    const float *u = row_of(level, U, y), *v = row_of(level, V, y);
    float *mean = row_of(level, MEAN, y), *change = row_of(level, CHANGE, y), *inside = row_of(level, INSIDE, y);
    const MienFlowPixel *from = level->from->pixels + (gsize)y * level->width;
    for (int x = 0; x < level->width; x++) {
        float across = mien_clamp(x + u[x], 0, level->width - 1), down = mien_clamp(y + v[x], 0, level->height - 1);
        MienFlowPixel warped = sample_cubic(level->to, across, down);
        MienFlowPixel middle = 0.5f * (warped + from[x]), difference = warped - from[x];
        for (int c = 0; c < MIEN_FLOW_CHANNELS; c++) {
            mean[c * plane + x] = middle[c];
            change[c * plane + x] = difference[c];
        }
        inside[x] = across == x + u[x] && down == y + v[x];
    }
    memcpy(row_of(level, WARP_U, y), u, level->width * sizeof *u);
    memcpy(row_of(level, WARP_V, y), v, level->width * sizeof *v);
    extend_row(level, MEAN, 2 * MIEN_FLOW_CHANNELS, y);
}

static inline float derivative(const float *at, gssize step)
{
    return (at[step] - at[-step]) * (8 / 12.0f) - (at[2 * step] - at[-2 * step]) * (1 / 12.0f);
}

/* Adds one channel's three constraints, each of the form a·du + b·dv + t = 0. The kernels take every plane that they
 * write as a `restrict` argument, which is what lets the compiler turn them into vector code. */
MIEN_VECTORISED static void add_constraints(int width, gssize s, const float *mean, const float *change,
                                            const float *inside, float *restrict xx, float *restrict xy,
                                            float *restrict yy, float *restrict xt, float *restrict yt,
                                            float *restrict tt)
{
    for (int x = 0; x < width; x++) {
        const float *m = mean + x, floor = CONTRAST_FLOOR * CONTRAST_FLOOR;
        float mx = derivative(m, 1), my = derivative(m, s), t = change[x];
        float mxx = m[-1] - 2 * m[0] + m[1], myy = m[-s] - 2 * m[0] + m[s];
        float mxy = 0.25f * (m[s + 1] - m[s - 1] - m[1 - s] + m[-1 - s]);
        float tx = 0.5f * (change[x + 1] - change[x - 1]), ty = 0.5f * (change[x + s] - change[x - s]);
        float value = inside[x] * BRIGHTNESS_SHARE / (mx * mx + my * my + floor);
        float across = inside[x] / (mxx * mxx + mxy * mxy + floor), down = inside[x] / (mxy * mxy + myy * myy + floor);
        xx[x] += value * mx * mx + across * mxx * mxx + down * mxy * mxy;
        xy[x] += value * mx * my + across * mxx * mxy + down * mxy * myy;
        yy[x] += value * my * my + across * mxy * mxy + down * myy * myy;
        xt[x] += value * mx * t + across * mxx * tx + down * mxy * ty;
        yt[x] += value * my * t + across * mxy * tx + down * myy * ty;
        tt[x] += value * t * t + across * tx * tx + down * ty * ty;
    }
}

static void tensor_row(const MienFlowLevel *level, int y)
{
    for (Plane plane = XX; plane <= TT; plane++)
        memset(row_of(level, plane, y), 0, level->width * sizeof(float));
    for (int c = 0; c < MIEN_FLOW_CHANNELS; c++)
        add_constraints(level->width, level->stride, row_of(level, MEAN + c, y), row_of(level, CHANGE + c, y),
                        row_of(level, INSIDE, y), row_of(level, XX, y), row_of(level, XY, y), row_of(level, YY, y),
                        row_of(level, XT, y), row_of(level, YT, y), row_of(level, TT, y));
}

MIEN_VECTORISED static void weigh_springs(int width, gssize step, const float *u, const float *v, const float *edges,
                                          float *restrict springs)
{
    for (int x = 0; x < width; x++) {
        float du = u[x + step] - u[x], dv = v[x + step] - v[x];
        springs[x] = edges[x] / sqrtf(du * du + dv * dv + FLOW_SOFTNESS * FLOW_SOFTNESS);
    }
}

static void spring_row(const MienFlowLevel *level, int y)
{
    const float *u = row_of(level, U, y), *v = row_of(level, V, y);
    weigh_springs(level->width, 1, u, v, row_of(level, EDGE_RIGHT, y), row_of(level, SPRING_RIGHT, y));
    weigh_springs(level->width, level->stride, u, v, row_of(level, EDGE_DOWN, y), row_of(level, SPRING_DOWN, y));
    memcpy(row_of(level, OTHER_U, y), u, level->width * sizeof *u);
    memcpy(row_of(level, OTHER_V, y), v, level->width * sizeof *v);
}

/* `row` is the row of the first plane, and planes are `p` apart. */
MIEN_VECTORISED static void invert_systems(int width, gssize s, gssize p, const float *row, float *restrict uu,
                                           float *restrict uv, float *restrict vv, float *restrict pull_u,
                                           float *restrict pull_v)
{
    for (int x = 0; x < width; x++) {
        const float *at = row + x;
        float u = at[WARP_U * p], v = at[WARP_V * p], du = at[U * p] - u, dv = at[V * p] - v;
        float xx = at[XX * p], xy = at[XY * p], yy = at[YY * p], xt = at[XT * p], yt = at[YT * p];
        float miss = du * (xx * du + 2 * (xy * dv + xt)) + dv * (yy * dv + 2 * yt) + at[TT * p];
        float weight = 1 / sqrtf(fabsf(miss) + DATA_SOFTNESS * DATA_SOFTNESS);
        float springs = at[SPRING_RIGHT * p] + at[SPRING_RIGHT * p - 1] + at[SPRING_DOWN * p] + at[SPRING_DOWN * p - s];
        float hold = 1e-4f * (1 + weight * (xx + yy)); /* to the present flow: it keeps every system regular */
        float a = weight * xx + springs + hold, b = weight * xy, c = weight * yy + springs + hold,
              scale = 1 / (a * c - b * b);
        uu[x] = c * scale;
        uv[x] = -b * scale;
        vv[x] = a * scale;
        pull_u[x] = weight * (xx * u + xy * v - xt) + hold * at[U * p];
        pull_v[x] = weight * (xy * u + yy * v - yt) + hold * at[V * p];
    }
}

static void system_row(const MienFlowLevel *level, int y)
{
    invert_systems(level->width, level->stride, level->plane_size, row_of(level, 0, y), row_of(level, INVERSE_UU, y),
                   row_of(level, INVERSE_UV, y), row_of(level, INVERSE_VV, y), row_of(level, PULL_U, y),
                   row_of(level, PULL_V, y));
}

/* A Jacobi step from `u` and `v`, over-relaxed against the step before, which it replaces. That converges as red-black
 * SOR does, but no pixel waits for another. */
MIEN_VECTORISED static void relax(int width, gssize s, gssize p, const float *row, const float *u, const float *v,
                                  float *restrict next_u, float *restrict next_v)
{
    for (int x = 0; x < width; x++) {
        const float *at = row + x;
        float left = at[SPRING_RIGHT * p - 1], right = at[SPRING_RIGHT * p], up = at[SPRING_DOWN * p - s],
              down = at[SPRING_DOWN * p];
        float force_u = at[PULL_U * p] + left * u[x - 1] + right * u[x + 1] + up * u[x - s] + down * u[x + s];
        float force_v = at[PULL_V * p] + left * v[x - 1] + right * v[x + 1] + up * v[x - s] + down * v[x + s];
        next_u[x] += MOMENTUM * (at[INVERSE_UU * p] * force_u + at[INVERSE_UV * p] * force_v - next_u[x]);
        next_v[x] += MOMENTUM * (at[INVERSE_UV * p] * force_u + at[INVERSE_VV * p] * force_v - next_v[x]);
    }
}

static void relax_there(const MienFlowLevel *level, int y)
{
    relax(level->width, level->stride, level->plane_size, row_of(level, 0, y), row_of(level, U, y), row_of(level, V, y),
          row_of(level, OTHER_U, y), row_of(level, OTHER_V, y));
}

static void relax_back(const MienFlowLevel *level, int y)
{
    relax(level->width, level->stride, level->plane_size, row_of(level, 0, y), row_of(level, OTHER_U, y),
          row_of(level, OTHER_V, y), row_of(level, U, y), row_of(level, V, y));
}

MIEN_VECTORISED static void median_of_five(int width, gssize step, const float *from, float *restrict to)
{
    for (int x = 0; x < width; x++) {
        float a = from[x - 2 * step], b = from[x - step], c = from[x + step], d = from[x + 2 * step], e = from[x];
        float low_ab = MIN(a, b), high_ab = MAX(a, b), low_cd = MIN(c, d), high_cd = MAX(c, d);
        float f = MAX(low_ab, low_cd), g = MIN(high_ab, high_cd), low = MIN(f, g), high = MAX(f, g),
              raised = MAX(e, low);
        to[x] = MIN(raised, high);
    }
}

/* A median across and then down removes the outliers that the next warp would lock on to. */
static void median_across(const MienFlowLevel *level, int y)
{
    extend_row(level, U, 2, y);
    for (int axis = 0; axis < 2; axis++)
        median_of_five(level->width, 1, row_of(level, U + axis, y), row_of(level, OTHER_U + axis, y));
    extend_row(level, OTHER_U, 2, y);
}

static void median_down(const MienFlowLevel *level, int y)
{
    for (int axis = 0; axis < 2; axis++)
        median_of_five(level->width, level->stride, row_of(level, OTHER_U + axis, y), row_of(level, U + axis, y));
}

static void set_size(MienFlowLevel *level, int width, int height)
{
    level->width = width;
    level->height = height;
    level->stride = width + 2 * MIEN_FLOW_BORDER;
    level->plane_size = level->stride * (height + 2 * MIEN_FLOW_BORDER);
}

MienFlowLevel *mien_flow_level_new(int width, int height, float smoothness)
{
    MienFlowLevel *level = g_new0(MienFlowLevel, 1);
    set_size(level, width, height);
    level->planes = g_new0(float, (level->plane_size * PLANE_COUNT));
    level->stiffness = smoothness;
    return level;
}

void mien_flow_level_free(MienFlowLevel *level)
{
    g_free(level->planes);
    g_free(level);
}

void mien_flow_level_refine(MienFlowLevel *level, const MienFlowPicture *from, const MienFlowPicture *to, int warps,
                            MienFlowPicture *flow)
{
    set_size(level, from->width, from->height);
    level->from = from;
    level->to = to;
    level->flow = flow;
    for_each_row(level, load_row);
    for (int warp = 0; warp < warps; warp++) {
        for_each_row(level, warp_row);
        for_each_row(level, tensor_row);
        for (int round = 0; round < REWEIGHTINGS; round++) {
            for_each_row(level, spring_row);
            for_each_row(level, system_row);
            for (int pair = 0; pair < JACOBI_PAIRS; pair++) {
                for_each_row(level, relax_there);
                for_each_row(level, relax_back);
            }
        }
        for_each_row(level, median_across);
        for_each_row(level, median_down);
    }
    for_each_row(level, store_row);
}
