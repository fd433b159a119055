/* The actor's way of moving. In each region every target gets a 3×3 matrix C, so that target + C · target matches the
 * scans' low band, where wrinkles and noise do not mislead.
 *
 * The prior on C is Gaussian. Targets that move a region alike have alike matrices, which is how a shape that no scan
 * shows learns from those that are shown. */
#include "core/base/parallel.h"
#include "core/rig/fitting.h"

#include <cblas.h>
#include <lapacke.h>

/* How well one matrix a shape can explain a region's low band. Regions overlap, so each may claim only part of what the
 * scans say; were this smaller, the matrices would also take up the errors of the poses. */
#define REGION_NOISE_MM 0.5

/* A target takes part in a region if it moves it by this much. */
#define LEAST_MOTION_MM 0.02

/* The share of a target's style that it has in common with one that moves the region exactly alike or opposite. */
#define COMMON_STYLE 0.6

typedef struct {
    const MienLowBand *low;
    const MienGrid *grid;
    const MienEvidence *evidence;
    const MienVec3 *pulls;
    const float *seen;
    float millimetres;
    MienStyle *styles;
} Styling;

MienMovers mien_movers_find(const MienRegion *region, const MienRig *rig, const float *seen, float millimetres)
{
    int total = mien_rig_target_count(rig);
    MienMovers movers = {mien_region_rows(region, seen, millimetres), 0, g_new(int, total)};
    gsize length = 3 * (gsize)movers.rows.count;
    movers.columns = g_new(double, (length * total));
    for (int target = 0; length > 0 && target < total; target++)
        if (mien_region_rows_fill(&movers.rows, mien_rig_shape(rig, target), movers.columns + length * movers.count) >
            LEAST_MOTION_MM * LEAST_MOTION_MM)
            movers.targets[movers.count++] = target;
    return movers;
}

void mien_movers_clear(MienMovers *movers)
{
    mien_region_rows_clear(&movers->rows);
    g_free(movers->targets);
    g_free(movers->columns);
}

/* In the equations of a region, unknown 3·i + j multiplies axis j of mover i. There is a right-hand side for each axis
 * of the result. */
static double *gather_right(const Styling *styling, const MienMovers *movers)
{
    int rows = movers->rows.count, size = 3 * movers->count;
    double *right = g_new(double, 3 * size);
    g_autofree double *pull = g_new(double, 3 * rows);
    for (int i = 0; i < movers->count; i++) {
        mien_region_rows_fill(&movers->rows,
                              styling->pulls + (gsize)movers->targets[i] * styling->evidence->vertex_count, pull);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, 3, 3, rows, 1, movers->columns + 3 * (gsize)rows * i, rows,
                    pull, rows, 0, right + 3 * i, size);
    }
    return right;
}

static double inner_product(const double *products, int size, int a, int b)
{
    const double *block = products + 3 * a * size + 3 * b;
    return block[0] + block[size + 1] + block[2 * size + 2];
}

/* The prior's covariance, over the noise's variance. */
static double *build_prior(const double *products, int count)
{
    int size = 3 * count;
    double *prior = g_new0(double, (size * size)), scale = pow(MIEN_STYLE_SPREAD / REGION_NOISE_MM, 2);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            double alike = pow(inner_product(products, size, a, b), 2) /
                           (inner_product(products, size, a, a) * inner_product(products, size, b, b));
            for (int axis = 0; axis < 3; axis++)
                prior[(3 * a + axis) * size + 3 * b + axis] = scale * (a == b ? 1 : COMMON_STYLE * alike);
        }
    return prior;
}

/* With P the prior and H the normal matrix: (P H + I) x = P · right. */
static void solve_region(int index, int end, gpointer data)
{
    const Styling *styling = data;
    int total = styling->evidence->target_count;
    g_auto(MienMovers) movers = mien_movers_find(&g_array_index(styling->grid->regions, MienRegion, index),
                                                 &styling->low->rig, styling->seen, styling->millimetres);
    int size = 3 * movers.count, rows = movers.rows.count;
    if (size == 0)
        return;
    g_autofree double *normal = g_new(double, (size * size));
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, size, size, rows, 1, movers.columns, rows, movers.columns,
                rows, 0, normal, size);
    g_autofree double *prior = build_prior(normal, movers.count), *right = gather_right(styling, &movers);
    g_autofree double *system = g_new0(double, (size * size)), *solution = g_new(double, 3 * size);
    g_autofree lapack_int *pivots = g_new(lapack_int, size);
    for (int row = 0; row < size; row++) {
        system[row * size + row] = 1;
        for (int column = 0; column < size; column++)
            normal[row * size + column] *=
                styling->evidence->overlaps[movers.targets[row / 3] * total + movers.targets[column / 3]];
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1, prior, size, normal, size, 1, system,
                size);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, 3, size, 1, prior, size, right, size, 0, solution,
                size);
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, 3, system, size, pivots, solution, size) != 0)
        return;
    for (int i = 0; i < movers.count; i++)
        for (int axis = 0; axis < 3; axis++)
            memcpy(styling->styles[index * total + movers.targets[i]][axis], solution + axis * size + 3 * i,
                   3 * sizeof(double));
}

MienStyle *mien_style_solve(const MienLowBand *low, const MienGrid *grid, const MienEvidence *evidence,
                            const float *seen)
{
    g_autofree MienVec3 *misses = mien_evidence_misses(evidence, low->scans, &low->rig);
    g_autofree MienVec3 *pulls = mien_evidence_pulls(evidence, misses);
    MienStyle *styles = g_new0(MienStyle, ((gsize)grid->count * evidence->target_count));
    mien_parallel_for(grid->count, 1, solve_region,
                      &(Styling){low, grid, evidence, pulls, seen, mien_mesh_millimetres(&low->rig.neutral), styles});
    return styles;
}

typedef struct {
    const MienStyle *styles;
    const MienGrid *grid;
    const MienRig *from;
    MienRig *to;
} Applying;

static void apply_to_target(int target, int end, gpointer data)
{
    const Applying *applying = data;
    for (int r = 0; r < applying->grid->count; r++) {
        const MienStyle *style = &applying->styles[r * mien_rig_target_count(applying->from) + target];
        if (cblas_dasum(9, (const double *)style, 1) > 0)
            mien_region_add_mapped(&g_array_index(applying->grid->regions, MienRegion, r), *style,
                                   mien_rig_shape(applying->from, target), mien_rig_shape(applying->to, target));
    }
}

MienRig *mien_style_apply(const MienStyle *styles, const MienGrid *grid, const MienRig *rig)
{
    MienRig *styled = mien_rig_copy(rig);
    mien_parallel_for(mien_rig_target_count(rig), 1, apply_to_target, &(Applying){styles, grid, rig, styled});
    return styled;
}
