/* The actor's own folds and bulges. What the styled rig still misses at a vertex is shared among the shapes by ridge
 * regression, band by band. A shape may change in proportion to how much it moves the skin nearby, so it keeps to its
 * own area: a blink never moves the mouth. The noise that it is weighed against is measured where the scans should be
 * still, so clean expressions are matched closely and noisy ones are not copied. */
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/rig/fitting.h"

#include <lapacke.h>

/* How much of a shape is left to learn after its style, as a share of its size. */
#define LOW_SPREAD 0.06
#define HIGH_SPREAD 0.04

/* Skin that a pose moves by less than this is still; less than this is also no motion worth storing. */
#define STILL_MM 0.3f
#define LEAST_NOISE_MM 0.005f

#define VERTICES_IN_A_RANGE 256

typedef struct {
    MienFitting *fitting;
    const double *overlaps;
    const MienVec3 *sizes; /* in x: how much each shape moves the skin around each vertex */
    const MienVec3 *pulls;
    double noise_over_spread;
    float gain;
} Sharing;

static MienVec3 *measure_sizes(const MienFitting *fitting)
{
    gsize count = (gsize)fitting->shape_count * fitting->vertex_count;
    MienVec3 *sizes = g_new(MienVec3, count);
    for (gsize i = 0; i < count; i++)
        sizes[i] = (MienVec3){mien_length(fitting->rig->offsets[i])};
    mien_bands_low(fitting->bands, sizes, fitting->shape_count, sizes);
    for (gsize i = 0; i < count; i++)
        sizes[i].x = MAX(sizes[i].x, mien_length(fitting->rig->offsets[i]));
    return sizes;
}

/* The median miss of still skin, in each band. */
static void measure_noise(const MienFitting *fitting, float *low_noise, float *high_noise)
{
    g_autoptr(GArray) lows = g_array_new(FALSE, FALSE, sizeof(float));
    g_autoptr(GArray) highs = g_array_new(FALSE, FALSE, sizeof(float));
    g_autofree MienVec3 *miss = g_new(MienVec3, fitting->vertex_count);
    g_autofree MienVec3 *low = g_new(MienVec3, fitting->vertex_count);
    for (int index = 1; index < fitting->expression_count; index++) {
        const MienExpression *expression = mien_expression_at(fitting->expressions, index);
        mien_fit_miss(fitting, fitting->rig, index, miss);
        mien_bands_low(fitting->bands, miss, 1, low);
        for (guint i = 0; i < fitting->samples->len; i++) {
            int v = g_array_index(fitting->samples, int, i);
            if (expression->seen[v] < 0.5f ||
                mien_distance(expression->offsets[v], miss[v]) * fitting->millimetres > STILL_MM)
                continue;
            g_array_append_vals(lows, &(float){mien_length(low[v])}, 1);
            g_array_append_vals(highs, &(float){mien_distance(miss[v], low[v])}, 1);
        }
    }
    float least = LEAST_NOISE_MM / fitting->millimetres;
    *low_noise = fmaxf(mien_median((float *)lows->data, (int)lows->len), least);
    *high_noise = fmaxf(mien_median((float *)highs->data, (int)highs->len), least);
}

/* Solves (WᵀW + (noise / (spread · size))²) change = Wᵀ miss over the shapes that matter at each vertex. */
static void share_misses(int begin, int end, gpointer data)
{
    const Sharing *sharing = data;
    const MienFitting *fitting = sharing->fitting;
    int total = fitting->shape_count;
    g_autofree int *shapes = g_new(int, total);
    g_autofree double *normal = g_new(double, (total * total));
    g_autofree double *right = g_new(double, 3 * total);
    for (int v = begin; v < end; v++) {
        int count = 0;
        for (int shape = 0; shape < total; shape++)
            if (sharing->overlaps[shape * total + shape] > 0 &&
                sharing->sizes[(gsize)shape * fitting->vertex_count + v].x * fitting->millimetres > LEAST_NOISE_MM)
                shapes[count++] = shape;
        for (int i = 0; i < count; i++) {
            gsize at = (gsize)shapes[i] * fitting->vertex_count + v;
            for (int j = 0; j < count; j++)
                normal[i * count + j] = sharing->overlaps[shapes[i] * total + shapes[j]];
            normal[i * count + i] += pow(sharing->noise_over_spread / sharing->sizes[at].x, 2);
            right[i] = sharing->pulls[at].x;
            right[count + i] = sharing->pulls[at].y;
            right[2 * count + i] = sharing->pulls[at].z;
        }
        if (count == 0 || LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', count, 3, normal, count, right, count) != 0)
            continue;
        for (int i = 0; i < count; i++) {
            MienVec3 *offset = &mien_rig_shape(fitting->rig, shapes[i])[v];
            *offset = mien_add_scaled(*offset,
                                      (MienVec3){(float)right[i], (float)right[count + i], (float)right[2 * count + i]},
                                      sharing->gain);
        }
    }
}

void mien_fit_detail(MienFitting *fitting, float sharpness)
{
    float low_noise, high_noise;
    measure_noise(fitting, &low_noise, &high_noise);
    gsize count = (gsize)fitting->shape_count * fitting->vertex_count;
    g_autofree double *overlaps = mien_fit_overlaps(fitting);
    g_autofree MienVec3 *sizes = measure_sizes(fitting);
    g_autofree MienVec3 *high = mien_fit_pulls(fitting, fitting->rig);
    g_autofree MienVec3 *low = g_new(MienVec3, count);
    mien_bands_low(fitting->bands, high, fitting->shape_count, low);
    for (gsize i = 0; i < count; i++)
        high[i] = mien_subtract(high[i], low[i]);
    mien_parallel_for(fitting->vertex_count, VERTICES_IN_A_RANGE, share_misses,
                      &(Sharing){fitting, overlaps, sizes, low, low_noise / LOW_SPREAD, 1});
    mien_parallel_for(fitting->vertex_count, VERTICES_IN_A_RANGE, share_misses,
                      &(Sharing){fitting, overlaps, sizes, high, high_noise / HIGH_SPREAD, sharpness});
}
