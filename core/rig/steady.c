/* The shapes' weights and a rigid motion are fitted in turn. The motion trusts the skin that the weights leave still
 * and explain well, so the skull decides, and on a template that is only a mask, whatever this expression does not
 * move. */
#include "core/rig/steady.h"

#include "core/base/statistics.h"
#include "core/rig/samples.h"

#include <cblas.h>
#include <lapacke.h>

#define ROUNDS 8

/* The misses of this share of the skin, the best fitted, are taken for noise. */
#define STILL_SHARE 0.25f
#define LEAST_NOISE_MM 0.005f

/* Holds the weights of shapes that are alike, as a share of the shapes' mean square. */
#define RIDGE 1e-3

struct MienSteadier {
    GArray *samples;
    int shape_count;
    float least_noise;
    MienVec3 *rest, *shapes; /* at the samples */
    float *factor;           /* Cholesky, of the shapes' inner products; NULL if they move nothing */
};

MienSteadier *mien_steadier_new(const MienRig *template, const MienMesh *neutral)
{
    int vertex_count = neutral->topology->vertex_count, count = template->shape_count;
    GArray *samples = mien_samples_choose(template, 0);
    MienSteadier *steadier = g_new(MienSteadier, 1);
    *steadier = (MienSteadier){samples, count, LEAST_NOISE_MM / mien_mesh_millimetres(&template->neutral),
                               mien_samples_gather(samples, neutral->points, vertex_count, 1),
                               mien_samples_gather(samples, template->offsets, vertex_count, count)};
    int rows = 3 * (int)samples->len;
    if (count == 0 || rows == 0)
        return steadier;
    steadier->factor = g_new0(float, (count * count));
    cblas_ssyrk(CblasColMajor, CblasLower, CblasTrans, count, rows, 1, (float *)steadier->shapes, rows, 0,
                steadier->factor, count);
    float ridge = (float)RIDGE * cblas_sasum(count, steadier->factor, count + 1) / count;
    for (int shape = 0; shape < count; shape++)
        steadier->factor[shape * count + shape] += ridge;
    if (LAPACKE_spotrf_work(LAPACK_COL_MAJOR, 'L', count, steadier->factor, count) != 0)
        g_clear_pointer(&steadier->factor, g_free);
    return steadier;
}

void mien_steadier_free(MienSteadier *steadier)
{
    g_array_unref(steadier->samples);
    g_free(steadier->rest);
    g_free(steadier->shapes);
    g_free(steadier->factor);
    g_free(steadier);
}

/* The nearest that the shapes come to `placed`. */
static void imitate(const MienSteadier *steadier, const MienVec3 *placed, MienVec3 *posed)
{
    int length = (int)steadier->samples->len, count = steadier->shape_count;
    g_autofree float *weights = g_new0(float, count);
    for (int i = 0; i < length; i++)
        posed[i] = mien_subtract(placed[i], steadier->rest[i]);
    if (steadier->factor) {
        cblas_sgemv(CblasColMajor, CblasTrans, 3 * length, count, 1, (float *)steadier->shapes, 3 * length,
                    (float *)posed, 1, 0, weights, 1);
        LAPACKE_spotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, steadier->factor, count, weights, count);
    }
    for (int i = 0; i < length; i++)
        posed[i] = steadier->rest[i];
    mien_fields_add(steadier->shapes, length, count, weights, 1, posed);
}

void mien_steadier_refine(const MienSteadier *steadier, const MienVec3 *points, MienTransform *placement)
{
    int length = (int)steadier->samples->len;
    g_autofree MienVec3 *placed = g_new(MienVec3, length);
    g_autofree MienVec3 *posed = g_new(MienVec3, length);
    g_autofree float *trusts = g_new(float, length);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < length; i++)
            placed[i] = mien_transform_point(placement, points[g_array_index(steadier->samples, int, i)]);
        imitate(steadier, placed, posed);
        for (int i = 0; i < length; i++)
            trusts[i] = mien_distance(placed[i], posed[i]);
        float noise = MAX(mien_quantile(trusts, length, STILL_SHARE), steadier->least_noise);
        for (int i = 0; i < length; i++) {
            float doubt = noise + mien_distance(posed[i], steadier->rest[i]) + mien_distance(placed[i], posed[i]);
            trusts[i] = 1 / (doubt * doubt);
        }
        MienTransform motion = MIEN_TRANSFORM_IDENTITY;
        mien_transform_fit(placed, posed, trusts, length, FALSE, &motion);
        *placement = mien_transform_then(placement, &motion);
    }
}
