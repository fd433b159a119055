/* The weights that an expression was really performed with, and its head motion. */
#include "core/base/bounded.h"
#include "core/base/transform.h"
#include "core/rig/fitting.h"

#include <cblas.h>

#define ROUNDS 4

/* What wrapping leaves at a vertex that does not move. */
#define NOISE_MM 0.2f

/* Neighbouring vertices err together: a face holds about this many independent measurements. */
#define INDEPENDENT_SAMPLES 100.0

/* An actor performs a weight to within about this share of what was asked. */
#define PERFORMANCE_SPREAD 0.05

/* A scanned expression uses few shapes. Each costs SPARSITY · log(weight + FAINT_WEIGHT), and one that stays under
 * FAINT_WEIGHT is dropped. */
#define SPARSITY 2.0
#define FAINT_WEIGHT 0.08
#define LARGEST_WEIGHT 1.25

/* A vertex tells most where little is expected of it, since the error of a shape grows with its size. */
static float *weigh_vertices(const MienFitting *fitting, int index)
{
    const MienExpression *expression = mien_expression_at(fitting->expressions, index);
    float *weights = g_new(float, fitting->vertex_count), noise = NOISE_MM / fitting->millimetres;
    for (int v = 0; v < fitting->vertex_count; v++) {
        float style = (float)MIEN_STYLE_SPREAD * mien_length(expression->offsets[v]);
        weights[v] = expression->seen[v] / (noise * noise + style * style);
    }
    return weights;
}

/* Least absolute deviations, by reweighting: the skull, which the rig explains exactly, decides. */
static void remove_head_motion(MienFitting *fitting, int index)
{
    MienVec3 *offsets = mien_expression_at(fitting->expressions, index)->offsets, *rest = fitting->rig->neutral.points;
    int count = fitting->vertex_count;
    float noise = NOISE_MM / fitting->millimetres;
    g_autofree MienVec3 *points = g_new(MienVec3, count);
    g_autofree MienVec3 *posed = g_new(MienVec3, count);
    g_autofree float *weights = g_new(float, count);
    mien_rig_evaluate(fitting->rig, mien_take_weights(fitting->poses, index), posed);
    for (int v = 0; v < count; v++)
        points[v] = mien_add(rest[v], offsets[v]);
    MienTransform motion = MIEN_TRANSFORM_IDENTITY;
    for (int round = 0; round < ROUNDS; round++) {
        for (int v = 0; v < count; v++) {
            float doubt = noise + mien_distance(posed[v], rest[v]) +
                          mien_distance(mien_transform_point(&motion, points[v]), posed[v]);
            weights[v] = 1 / (doubt * doubt);
        }
        mien_transform_fit(points, posed, weights, count, FALSE, &motion);
    }
    for (int v = 0; v < count; v++)
        offsets[v] = mien_subtract(mien_transform_point(&motion, points[v]), rest[v]);
}

/* The normal equations of the weights, from the sampled vertices. */
static void build_equations(const MienFitting *fitting, int index, double *normal, double *right)
{
    const MienVec3 *offsets = mien_expression_at(fitting->expressions, index)->offsets;
    g_autofree float *weights = weigh_vertices(fitting, index);
    int shapes = fitting->shape_count, rows = 3 * (int)fitting->samples->len;
    g_autofree double *matrix = g_new(double, ((gsize)rows * (shapes + 1)));
    for (int column = 0; column <= shapes; column++) {
        const MienVec3 *field = column < shapes ? mien_rig_shape(fitting->rig, column) : offsets;
        double *next = matrix + (gsize)column * rows;
        for (guint i = 0; i < fitting->samples->len; i++) {
            int v = g_array_index(fitting->samples, int, i);
            MienVec3 row = mien_scale(field[v], sqrtf(weights[v]));
            *next++ = row.x;
            *next++ = row.y;
            *next++ = row.z;
        }
    }
    double scale = INDEPENDENT_SAMPLES / fitting->samples->len;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, shapes, shapes, rows, scale, matrix, rows, matrix, rows, 0,
                normal, shapes);
    cblas_dgemv(CblasColMajor, CblasTrans, rows, shapes, scale, matrix, rows, matrix + (gsize)shapes * rows, 1, 0,
                right, 1);
}

/* Holds each weight near `centres`, by a spread that is a share of it; a centre of 0 stays 0. */
static void solve_near(int count, double *normal, double *right, const float *centres, double spread, double *weights)
{
    double upper = LARGEST_WEIGHT;
    for (int shape = 0; shape < count; shape++) {
        double stiffness = 1 / pow(spread * MAX(centres[shape], 1e-3), 2);
        normal[shape * count + shape] += stiffness;
        right[shape] = centres[shape] > 0 ? right[shape] + stiffness * centres[shape] : -stiffness;
        upper = MAX(upper, LARGEST_WEIGHT * centres[shape]);
    }
    mien_bounded_solve(count, normal, right, upper, weights);
}

static void solve_sparse(int count, double *normal, double *right, double *weights)
{
    g_autofree double *charged = g_new(double, count);
    g_autofree float *kept = g_new(float, count);
    for (int shape = 0; shape < count; shape++) {
        normal[shape * count + shape] += 1;
        weights[shape] = 0.5;
    }
    for (int round = 0; round < 2 * ROUNDS; round++) {
        for (int shape = 0; shape < count; shape++)
            charged[shape] = right[shape] - SPARSITY / (weights[shape] + FAINT_WEIGHT);
        mien_bounded_solve(count, normal, charged, LARGEST_WEIGHT, weights);
    }
    /* The charge only chooses the shapes; it should not shrink them. */
    for (int shape = 0; shape < count; shape++)
        kept[shape] = weights[shape] > FAINT_WEIGHT ? (float)weights[shape] : 0;
    solve_near(count, normal, right, kept, 1, weights);
}

void mien_fit_pose(MienFitting *fitting, int index)
{
    const MienExpression *expression = mien_expression_at(fitting->expressions, index);
    int count = fitting->shape_count;
    float *pose = mien_take_weights(fitting->poses, index);
    g_autofree double *normal = g_new(double, (count * count));
    g_autofree double *right = g_new(double, count);
    g_autofree double *weights = g_new0(double, count);
    if (!expression->steady)
        remove_head_motion(fitting, index);
    build_equations(fitting, index, normal, right);
    if (expression->asked)
        solve_near(count, normal, right, expression->asked, PERFORMANCE_SPREAD, weights);
    else
        solve_sparse(count, normal, right, weights);
    for (int shape = 0; shape < count; shape++)
        pose[shape] = (float)weights[shape];
}
