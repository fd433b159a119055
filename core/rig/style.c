/* The actor's way of moving. In each region every shape gets a 3×3 matrix C, so that guess + C · guess matches the
 * scans' low band, where wrinkles and noise do not mislead. The matrices are then applied to the whole shape, which
 * carries them to the high band.
 *
 * The prior on C is Gaussian. Shapes that move a region alike have alike matrices, which is how a shape that no scan
 * shows learns from those that are shown. */
#include "core/base/parallel.h"
#include "core/rig/fitting.h"
#include "core/rig/regions.h"

#include <cblas.h>
#include <lapacke.h>

/* How well one matrix a shape can explain a region's low band. */
#define REGION_NOISE_MM 0.15

/* A shape takes part in a region if it moves it by this much. */
#define LEAST_MOTION_MM 0.02

/* The share of a shape's style that it has in common with a shape that moves the region exactly alike or opposite. */
#define COMMON_STYLE 0.6

typedef struct {
    const MienFitting *fitting;
    const GArray *regions;
    const MienVec3 *pulls;
    const double *overlaps;
    const float *seen;
    double (*matrices)[3][3]; /* [region][shape] */
} Styling;

/* The normal equations of one region, over its `count` moving shapes. Unknown 3·i + j multiplies axis j of shape i;
 * there is a right-hand side for each axis of the result. */
typedef struct {
    int count;
    int *shapes;
    double *products; /* the weighted mean of guess · guessᵀ */
    double *right;
} Equations;

static void equations_clear(Equations *equations)
{
    g_free(equations->shapes);
    g_free(equations->products);
    g_free(equations->right);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Equations, equations_clear)

/* Three columns, x y z, with a row for each of the region's vertices. Returns their squared length. */
static double fill_columns(const MienRegion *region, const double *roots, const MienVec3 *field, double *columns)
{
    for (int i = 0; i < region->count; i++) {
        MienVec3 value = field[region->vertices[i]];
        columns[i] = roots[i] * value.x;
        columns[region->count + i] = roots[i] * value.y;
        columns[2 * region->count + i] = roots[i] * value.z;
    }
    return cblas_ddot(3 * region->count, columns, 1, columns, 1);
}

static Equations gather_equations(const Styling *styling, const MienRegion *region)
{
    const MienFitting *fitting = styling->fitting;
    int rows = region->count;
    g_autofree double *roots = g_new(double, rows);
    double total = 0;
    for (int i = 0; i < rows; i++)
        total += region->closeness[i] * styling->seen[region->vertices[i]];
    for (int i = 0; i < rows; i++)
        roots[i] =
            fitting->millimetres * sqrt(region->closeness[i] * styling->seen[region->vertices[i]] / MAX(total, 1));

    Equations equations = {0, g_new(int, fitting->shape_count), NULL, NULL};
    g_autofree double *columns = g_new(double, 3 * (gsize)rows * fitting->shape_count);
    for (int shape = 0; shape < fitting->shape_count; shape++)
        if (fill_columns(region, roots, fitting->guess_low + (gsize)shape * fitting->vertex_count,
                         columns + 3 * (gsize)rows * equations.count) > LEAST_MOTION_MM * LEAST_MOTION_MM)
            equations.shapes[equations.count++] = shape;
    int size = 3 * equations.count;
    if (size == 0)
        return equations;

    equations.products = g_new(double, (size * size));
    equations.right = g_new(double, 3 * size);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, size, size, rows, 1, columns, rows, columns, rows, 0,
                equations.products, size);
    g_autofree double *pull = g_new(double, 3 * rows);
    for (int i = 0; i < equations.count; i++) {
        fill_columns(region, roots, styling->pulls + (gsize)equations.shapes[i] * fitting->vertex_count, pull);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, 3, 3, rows, 1, columns + 3 * (gsize)rows * i, rows, pull,
                    rows, 0, equations.right + 3 * i, size);
    }
    return equations;
}

static double inner_product(const Equations *equations, int a, int b)
{
    int size = 3 * equations->count;
    const double *block = equations->products + 3 * a * size + 3 * b;
    return block[0] + block[size + 1] + block[2 * size + 2];
}

/* The prior's covariance, over the noise's variance. */
static double *build_prior(const Equations *equations)
{
    int size = 3 * equations->count;
    double *prior = g_new0(double, (size * size));
    for (int a = 0; a < equations->count; a++)
        for (int b = 0; b < equations->count; b++) {
            double alike = pow(inner_product(equations, a, b), 2) /
                           (inner_product(equations, a, a) * inner_product(equations, b, b));
            double correlation = a == b ? 1 : COMMON_STYLE * alike;
            for (int axis = 0; axis < 3; axis++)
                prior[(3 * a + axis) * size + 3 * b + axis] = correlation * pow(MIEN_STYLE_SPREAD / REGION_NOISE_MM, 2);
        }
    return prior;
}

/* With P the prior and H the normal matrix: (P H + I) x = P · right. */
static void solve_region(int index, int end, gpointer data)
{
    const Styling *styling = data;
    int shape_count = styling->fitting->shape_count;
    g_auto(Equations) equations = gather_equations(styling, &g_array_index(styling->regions, MienRegion, index));
    int size = 3 * equations.count;
    if (size == 0)
        return;
    g_autofree double *prior = build_prior(&equations);
    g_autofree double *system = g_new0(double, (size * size));
    g_autofree double *solution = g_new(double, 3 * size);
    g_autofree lapack_int *pivots = g_new(lapack_int, size);
    for (int row = 0; row < size; row++) {
        system[row * size + row] = 1;
        for (int column = 0; column < size; column++)
            equations.products[row * size + column] *=
                styling->overlaps[equations.shapes[row / 3] * shape_count + equations.shapes[column / 3]];
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1, prior, size, equations.products, size,
                1, system, size);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, 3, size, 1, prior, size, equations.right, size, 0,
                solution, size);
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, 3, system, size, pivots, solution, size) != 0)
        return;
    for (int i = 0; i < equations.count; i++)
        for (int axis = 0; axis < 3; axis++)
            memcpy(styling->matrices[index * shape_count + equations.shapes[i]][axis], solution + axis * size + 3 * i,
                   3 * sizeof(double));
}

static void apply_to_shape(int shape, int end, gpointer data)
{
    const Styling *styling = data;
    const MienFitting *fitting = styling->fitting;
    const MienVec3 *guess = mien_rig_shape(fitting->guess, shape);
    MienVec3 *offsets = mien_rig_shape(fitting->rig, shape);
    memcpy(offsets, guess, fitting->vertex_count * sizeof *offsets);
    for (guint r = 0; r < styling->regions->len; r++)
        mien_region_add_mapped(&g_array_index(styling->regions, MienRegion, r),
                               (const double(*)[3])styling->matrices[r * fitting->shape_count + shape], guess, offsets);
}

void mien_fit_style(MienFitting *fitting, const GArray *regions)
{
    g_autofree MienVec3 *pulls = mien_fit_pulls(fitting, fitting->guess);
    mien_bands_low(fitting->bands, pulls, fitting->shape_count, pulls);
    g_autofree double *overlaps = mien_fit_overlaps(fitting);
    g_autofree float *seen = g_new0(float, fitting->vertex_count);
    for (int expression = 0; expression < fitting->expression_count; expression++)
        cblas_saxpy(fitting->vertex_count, 1.0f / fitting->expression_count,
                    mien_expression_at(fitting->expressions, expression)->seen, 1, seen, 1);
    g_autofree gpointer matrices = g_malloc0_n((gsize)regions->len * fitting->shape_count, sizeof(double[3][3]));
    Styling styling = {fitting, regions, pulls, overlaps, seen, matrices};
    mien_parallel_for((int)regions->len, 1, solve_region, &styling);
    mien_parallel_for(fitting->shape_count, 1, apply_to_shape, &styling);
}
