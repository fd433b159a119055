/* The low-band solve: poses and style in turn, and then the coefficients of the range of motion. */
#include "core/base/parallel.h"
#include "core/data/extend.h"
#include "core/rig/fitting.h"

#include <cblas.h>
#include <lapacke.h>

/* Poses and style are solved in turn, each against the other's last answer. */
#define ROUNDS 3

/* The share of a target's folds that it has in common with one that moves a region's low band exactly alike. */
#define COMMON_FOLDS 0.5

/* A target's folds are about this share of its size. */
#define FOLD_SPREAD 0.04

typedef struct {
    const MienRig *low; /* the low band of the styled rig */
    const MienEvidence *evidence;
    const float *seen;
    float millimetres;
    double ridge; /* in mm² */
    MienCoefficients *coefficients;
    double *sizes, *learnt; /* [region][target]: its mean square, and the share of that which the scans settle */
} Matching;

/* How alike the movers' low bands are, with the share that is each one's own set apart. */
static double *build_kernel(const MienMovers *movers)
{
    int count = movers->count, length = 3 * movers->rows.count;
    double *kernel = g_new(double, (count * count));
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, count, count, length, COMMON_FOLDS, movers->columns, length,
                movers->columns, length, 0, kernel, count);
    cblas_dscal(count, 1 / COMMON_FOLDS, kernel, count + 1);
    return kernel;
}

/* Scans with the target weights A match a frame with the weights a, under the kernel K, by the coefficients
 * c = (A K Aᵀ + ridge)⁻¹ A K a. With H = AᵀA that is cᵀ = aᵀ T Aᵀ, where T = (K H + ridge)⁻¹ K. */
static void match_region(int index, int end, gpointer data)
{
    const Matching *matching = data;
    const MienEvidence *evidence = matching->evidence;
    g_auto(MienMovers) movers =
        mien_movers_find(&g_array_index(matching->coefficients->grid->regions, MienRegion, index), matching->low,
                         matching->seen, matching->millimetres);
    int count = movers.count, total = evidence->target_count, components = evidence->component_count;
    if (count == 0)
        return;
    g_autofree double *kernel = build_kernel(&movers), *overlaps = g_new(double, (count * count));
    g_autofree double *system = g_new0(double, (count * count));
    g_autofree double *mixing = g_memdup2(kernel, (gsize)count * count * sizeof *kernel);
    g_autofree lapack_int *pivots = g_new(lapack_int, count);
    for (int i = 0; i < count * count; i++)
        overlaps[i] = evidence->overlaps[movers.targets[i / count] * total + movers.targets[i % count]];
    for (int i = 0; i < count; i++)
        system[i * count + i] = matching->ridge;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, count, count, count, 1, kernel, count, overlaps, count, 1,
                system, count);
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, count, count, system, count, pivots, mixing, count) != 0)
        return;
    for (int i = 0; i < count; i++) {
        gsize at = (gsize)index * total + movers.targets[i];
        float *mixture = matching->coefficients->mixtures + at * components;
        for (int k = 0; k < components; k++) {
            double sum = 0;
            for (int j = 0; j < count; j++)
                sum += mixing[i * count + j] * evidence->usage[(gsize)k * total + movers.targets[j]];
            mixture[k] = (float)(evidence->trusts[k] * sum);
        }
        /* ridge · T is what is still unknown of K. */
        matching->sizes[at] = kernel[i * count + i];
        matching->learnt[at] = CLAMP(1 - matching->ridge * mixing[i * count + i] / kernel[i * count + i], 0, 1);
    }
}

static MienCoefficients *new_coefficients(const MienLowBandInputs *inputs)
{
    const MienRig *rig = inputs->transferred, *components = &inputs->sequence->components;
    int count = mien_rig_target_count(rig);
    MienCoefficients *coefficients = mien_value_extend(mien_mask_new(&rig->neutral, 1), &mien_coefficients_type);
    coefficients->grid = mien_value_ref(inputs->grid);
    coefficients->cut_off_mm = inputs->low->cut_off_mm;
    g_autofree const char **names = g_new0(const char *, count + 1);
    for (int target = 0; target < count; target++)
        names[target] = mien_rig_target_name(rig, target);
    MienTake *range = mien_take_new(inputs->range->frame_count, 0, NULL, count, (char *const *)names);
    for (int frame = 0; frame < range->frame_count; frame++) {
        range->times[frame] = inputs->range->times[frame];
        mien_rig_target_weights(rig, mien_take_weights(inputs->range, frame), mien_take_weights(range, frame));
    }
    coefficients->range = range;
    coefficients->component_count = components->shape_count;
    coefficients->component_names = g_strdupv(components->shape_names);
    coefficients->mixtures = g_new0(float, ((gsize)inputs->grid->count * count * components->shape_count));
    return coefficients;
}

/* Paints, for each region, the share of its motion over the range that the scans leave unsettled, and notes how much
 * they settle of each target. */
static void sum_up(const Matching *matching, const MienLowBandInputs *inputs, MienProgress *progress)
{
    int count = matching->evidence->target_count;
    g_autofree double *usage = mien_coefficients_range_overlaps(matching->coefficients);
    for (int r = 0; r < inputs->grid->count; r++) {
        double lacking = 0, total = G_MINDOUBLE;
        for (int target = 0; target < count; target++) {
            double size = usage[target * count + target] * matching->sizes[r * count + target];
            lacking += size * (1 - matching->learnt[r * count + target]);
            total += size;
        }
        const MienRegion *region = &g_array_index(inputs->grid->regions, MienRegion, r);
        for (int i = 0; i < region->count; i++)
            matching->coefficients->lacking.weights[region->vertices[i]] +=
                region->shares[i] * (float)sqrt(lacking / total);
    }
    for (int target = 0; target < count; target++) {
        double found = 0, total = G_MINDOUBLE;
        for (int r = 0; r < inputs->grid->count; r++) {
            found += matching->sizes[r * count + target] * matching->learnt[r * count + target];
            total += matching->sizes[r * count + target];
        }
        g_autofree char *figure =
            g_strconcat("learnt_percent:", mien_rig_target_name(inputs->transferred, target), NULL);
        mien_progress_figure(progress, figure, 100 * found / total);
    }
}

static MienCoefficients *match(const MienLowBandInputs *inputs, const MienRig *low, const MienEvidence *evidence,
                               float noise, MienProgress *progress)
{
    gsize count = (gsize)inputs->grid->count * evidence->target_count;
    float millimetres = mien_mesh_millimetres(&low->neutral);
    g_autofree double *sizes = g_new0(double, count), *learnt = g_new0(double, count);
    Matching matching = {low,
                         evidence,
                         inputs->sequence->seen,
                         millimetres,
                         pow(noise * millimetres / FOLD_SPREAD, 2),
                         new_coefficients(inputs),
                         sizes,
                         learnt};
    mien_parallel_for(inputs->grid->count, 1, match_region, &matching);
    sum_up(&matching, inputs, progress);
    return matching.coefficients;
}

MienRig *mien_solve_low_band(const MienLowBandInputs *inputs, MienCoefficients **coefficients, MienProgress *progress,
                             GError **error)
{
    const MienRig *transferred = inputs->transferred;
    const MienSequence *sequence = inputs->sequence;
    g_autoptr(MienBands) filter =
        mien_fit_check_low_band(inputs, error) ? mien_fit_filter(transferred, inputs->low->cut_off_mm, error) : NULL;
    if (!filter)
        return NULL;
    g_autoptr(MienTake) solved = mien_fit_first_poses(transferred, sequence);
    g_autoptr(MienRig) rig = mien_value_ref(transferred);
    g_autofree MienStyle *styles = NULL;
    g_auto(MienEvidence) evidence = {0};
    for (int round = 0; round < ROUNDS; round++) {
        if (!mien_progress_step(progress, round / (ROUNDS + 1.0), error) ||
            !mien_fit_poses(rig, sequence, solved, progress, error))
            return NULL;
        mien_evidence_clear(&evidence);
        evidence = mien_evidence_gather(rig, sequence, solved);
        g_free(styles);
        styles = mien_style_solve(inputs->low, inputs->grid, &evidence, sequence->seen);
        mien_value_unref(rig);
        rig = mien_style_apply((const MienStyle *)styles, inputs->grid, transferred);
    }
    g_autoptr(MienRig) low = mien_style_apply((const MienStyle *)styles, inputs->grid, &inputs->low->rig);
    MienNoise noise = mien_fit_noise(rig, sequence, solved, filter);
    mien_progress_figure(progress, "scan_noise_mm",
                         hypotf(noise.low, noise.high) * mien_mesh_millimetres(&rig->neutral));
    *coefficients = match(inputs, low, &evidence, noise.high, progress);
    (*coefficients)->poses = g_steal_pointer(&solved);
    return g_steal_pointer(&rig);
}
