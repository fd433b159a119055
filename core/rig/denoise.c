#include "core/rig/denoise.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/rig/fitting.h"

#include <cblas.h>
#include <lapacke.h>

/* Each region's matrix has a row and a column for each component. */
#define MOST_COMPONENTS 500

/* In the quietest regions, a way of middling strength is noise. This share of the regions is taken to be so quiet. */
#define QUIET_SHARE 0.25f

typedef struct {
    const MienSequence *sequence;
    const MienGrid *grid;
    const double *roots; /* of the components' energies */
    float *ways;         /* [region][way][component], orthonormal */
    float *strengths;    /* [region][way], rising: mean squares, summed over the frames */
    float *margins;      /* for each region, how far above the middling strength of noise a way must be to be kept */
} Denoising;

/* Gavish and Donoho's threshold for a matrix of this shape. Rows of unequal weights count as fewer. */
static float find_margin(const MienRegionRows *rows, int count)
{
    double sum = 0, squares = G_MINDOUBLE;
    for (int row = 0; row < rows->count; row++) {
        sum += pow(rows->roots[row], 2);
        squares += pow(rows->roots[row], 4);
    }
    double ratio = MIN(count / MAX(3 * sum * sum / squares, 1), 1);
    return (float)pow(((0.56 * ratio - 0.95) * ratio + 1.82) * ratio + 1.43, 2);
}

static void find_ways(int index, int end, gpointer data)
{
    const Denoising *denoising = data;
    const MienRig *components = &denoising->sequence->components;
    g_auto(MienRegionRows) rows =
        mien_region_rows(&g_array_index(denoising->grid->regions, MienRegion, index), denoising->sequence->seen, 1);
    int count = components->shape_count, length = 3 * rows.count;
    g_autofree double *columns = g_new(double, ((gsize)count * length)), *products = g_new0(double, (count * count));
    g_autofree double *strengths = g_new0(double, count);
    for (int k = 0; k < count && length > 0; k++) {
        mien_region_rows_fill(&rows, mien_rig_shape(components, k), columns + (gsize)k * length);
        cblas_dscal(length, denoising->roots[k], columns + (gsize)k * length, 1);
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, count, length, 1, columns, MAX(length, 1), 0, products, count);
    LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', count, products, count, strengths);
    for (int i = 0; i < count * count; i++)
        denoising->ways[(gsize)index * count * count + i] = (float)products[i];
    denoising->margins[index] = find_margin(&rows, count);
    for (int way = 0; way < count; way++)
        denoising->strengths[index * count + way] = (float)strengths[way];
}

static float measure_noise(const Denoising *denoising, int count)
{
    g_autofree float *middles = g_new(float, denoising->grid->count);
    int measured = 0;
    for (int r = 0; r < denoising->grid->count; r++)
        if (denoising->strengths[r * count + count - 1] > 0)
            middles[measured++] = denoising->strengths[r * count + (count - 1) / 2];
    return MAX(mien_quantile(middles, measured, QUIET_SHARE), 0);
}

/* The change to each component, as a mixture of them all. Of a way that is stronger than `least`, less and less goes.
 */
static void build_removal(const Denoising *denoising, int region, int count, float least, float *removal)
{
    memset(removal, 0, (gsize)count * count * sizeof *removal);
    if (denoising->strengths[region * count + count - 1] <= 0)
        return;
    for (int way = 0; way < count; way++) {
        const float *shares = denoising->ways + ((gsize)region * count + way) * count;
        float strength = denoising->strengths[region * count + way];
        cblas_sger(CblasRowMajor, count, count, strength > least ? -powf(least / strength, 2) : -1, shares, 1, shares,
                   1, removal, count);
    }
    for (int row = 0; row < count; row++)
        for (int column = 0; column < count; column++)
            removal[row * count + column] *=
                denoising->roots[row] > 0 ? (float)(denoising->roots[column] / denoising->roots[row]) : 0;
}

static double removed_mm(const MienSequence *before, const MienSequence *after, const double *roots)
{
    int vertex_count = before->components.neutral.topology->vertex_count;
    double sum = 0;
    for (gsize i = 0; i < mien_fit_offset_count(&before->components); i++)
        sum += pow(roots[i / vertex_count] * mien_distance(before->components.offsets[i], after->components.offsets[i]),
                   2);
    return mien_mesh_millimetres(&before->components.neutral) *
           sqrt(sum / vertex_count / (before->frames->frame_count - 1));
}

MienSequence *mien_sequence_denoise(const MienSequence *sequence, const MienGrid *grid, float strength,
                                    MienProgress *progress, GError **error)
{
    const MienRig *components = &sequence->components;
    int count = components->shape_count;
    if (!mien_fit_check_mesh(components, &grid->cells_shown.mesh, error))
        return NULL;
    if (strength == 0 || count < 2)
        return mien_value_ref(sequence);
    if (count > MOST_COMPONENTS) {
        mien_fail(error, MIEN_ERROR_INPUT, _("Denoising takes at most %d components, and there are %d. Keep fewer."),
                  MOST_COMPONENTS, count);
        return NULL;
    }
    g_autofree double *roots = mien_sequence_energies(sequence);
    for (int k = 0; k < count; k++)
        roots[k] = sqrt(roots[k]);
    g_autofree float *ways = g_new(float, ((gsize)grid->count * count * count));
    g_autofree float *strengths = g_new(float, (grid->count * count)), *removal = g_new(float, (count * count));
    g_autofree float *margins = g_new(float, grid->count);
    Denoising denoising = {sequence, grid, roots, ways, strengths, margins};
    mien_parallel_for(grid->count, 1, find_ways, &denoising);
    float noise = strength * measure_noise(&denoising, count);
    g_autoptr(MienSequence) clean = mien_sequence_copy(sequence);
    for (int r = 0; r < grid->count; r++) {
        if (!mien_progress_step(progress, (double)r / grid->count, error))
            return NULL;
        build_removal(&denoising, r, count, noise * margins[r], removal);
        mien_region_add_mixed(&g_array_index(grid->regions, MienRegion, r), components->neutral.topology->vertex_count,
                              removal, components->offsets, count, clean->components.offsets, count);
    }
    mien_progress_figure(progress, "removed_noise_mm", removed_mm(sequence, clean, roots));
    return g_steal_pointer(&clean);
}
