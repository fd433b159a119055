#include "core/align/posing.h"

#include <cblas.h>

/* An actor may well move further than the template does. */
#define HIGHEST_WEIGHT 1.5f
#define LOOSE_FIRMNESS 10.0f
#define LOOSE_SPARSITY 12.0f
/* The cost of sparsity is logarithmic: a shape used well beyond this is proven, and is hardly held back. */
#define PROVEN_WEIGHT 0.15f
/* Keeps a motion that nothing observes at zero. */
#define MOTION_DAMPING 1e-3

enum { SWEEPS = 300 };

MienShapeWeights *mien_shape_weights_new(int count)
{
    MienShapeWeights *expression = g_new(MienShapeWeights, 1);
    *expression = (MienShapeWeights){
        count, 1, g_new0(float, count), g_new0(float, count), g_new0(float, count), LOOSE_FIRMNESS, LOOSE_SPARSITY,
    };
    return expression;
}

void mien_shape_weights_free(MienShapeWeights *expression)
{
    if (!expression)
        return;
    g_free(expression->weights);
    g_free(expression->expected);
    g_free(expression->lowest);
    g_free(expression);
}

/* Coordinate descent, with soft thresholding for the sparsity. */
void mien_shape_weights_improve(MienShapeWeights *expression, const double *matrix, int stride, const double *vector)
{
    g_autofree double *slopes = g_memdup2(vector, expression->count * sizeof *vector);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int s = 0; s < expression->count; s++) {
            const double *row = matrix + (gsize)s * stride;
            float expected = expression->expected[s];
            double pull = slopes[s] + row[s] * (expression->weights[s] - expected);
            double cost = expression->sparsity / (1 + fabsf(expression->weights[s] - expected) / PROVEN_WEIGHT);
            double away = copysign(MAX(fabs(pull) - cost, 0), pull) / (row[s] + expression->firmness);
            float weight = mien_clamp(expected + (float)away, MIN(expression->lowest[s], expected),
                                      MAX(HIGHEST_WEIGHT + expression->lowest[s], expected));
            if (weight != expression->weights[s])
                cblas_daxpy(expression->count, expression->weights[s] - weight, row, 1, slopes, 1);
            expression->weights[s] = weight;
        }
    }
}

MienPosing mien_posing_begin(const MienSkin *skin, MienShapeWeights *expression)
{
    return (MienPosing){skin, expression, MIEN_POSING_SHAPES + expression->count + 1,
                        g_array_new(FALSE, TRUE, sizeof(double))};
}

void mien_posing_clear(MienPosing *posing)
{
    g_array_unref(posing->rows);
}

/* `direction` and `gap` come scaled by the root of the weight. */
static double *add_row(MienPosing *posing, MienVec3 point, MienVec3 direction, float gap)
{
    g_array_set_size(posing->rows, posing->rows->len + posing->columns);
    double *row = &g_array_index(posing->rows, double, posing->rows->len - posing->columns);
    MienVec3 lever = mien_cross(point, direction);
    double motion[] = {lever.x, lever.y, lever.z, direction.x, direction.y, direction.z, mien_dot(point, direction)};
    memcpy(row, motion, sizeof motion);
    row[posing->columns - 1] = gap;
    return row;
}

static void add_shapes(const MienPosing *posing, double *row, int vertex, MienVec3 direction)
{
    const MienVec3 *offsets = posing->skin->shapes + vertex;
    direction = mien_scale(direction, posing->expression->size);
    for (int s = 0; s < posing->expression->count; s++)
        row[MIEN_POSING_SHAPES + s] += mien_dot(offsets[(gsize)s * posing->skin->count], direction);
}

void mien_posing_add_vertex(MienPosing *posing, int vertex, MienVec3 point, MienVec3 direction, float gap, float weight)
{
    direction = mien_scale(direction, sqrtf(weight));
    add_shapes(posing, add_row(posing, point, direction, gap * sqrtf(weight)), vertex, direction);
}

void mien_posing_add_point(MienPosing *posing, MienSurfacePoint at, MienVec3 point, MienVec3 goal, float weight)
{
    float root = sqrtf(weight);
    MienVec3 axes[] = {{root, 0, 0}, {0, root, 0}, {0, 0, root}};
    for (int axis = 0; axis < 3; axis++) {
        double *row = add_row(posing, point, axes[axis], mien_dot(mien_subtract(goal, point), axes[axis]));
        for (int k = 0; k < 3; k++)
            add_shapes(posing, row, posing->skin->topology->triangles[at.triangle][k],
                       mien_scale(axes[axis], at.weights[k]));
    }
}

/* Gaussian elimination of the first `count` unknowns, which leaves the shapes' own system in the lower right. */
static void eliminate(double *normal, int size, int count)
{
    for (int i = 0; i < count; i++) {
        double *pivot = normal + (gsize)i * size;
        pivot[i] += MOTION_DAMPING;
        for (int r = i + 1; r < size; r++)
            cblas_daxpy(size - i, -normal[(gsize)r * size + i] / pivot[i], pivot + i, 1, normal + (gsize)r * size + i,
                        1);
    }
}

MienTransform mien_posing_solve(MienPosing *posing, MienPosingFreedom freedom)
{
    int size = posing->columns, row_count = (int)posing->rows->len / size;
    if (row_count == 0)
        return MIEN_TRANSFORM_IDENTITY;
    const double *rows = &g_array_index(posing->rows, double, 0);
    g_autofree double *normal = g_new(double, ((gsize)size * size)), *change = g_new0(double, size);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, size, row_count, 1, rows, size, rows, size, 0, normal,
                size);
    int motions = freedom & MIEN_POSING_RESIZE ? MIEN_POSING_SHAPES : MIEN_POSING_SCALE;
    eliminate(normal, size, motions);

    MienShapeWeights *expression = posing->expression;
    for (int s = 0; s < expression->count; s++)
        change[MIEN_POSING_SHAPES + s] = -expression->weights[s];
    if (freedom & MIEN_POSING_EXPRESS)
        mien_shape_weights_improve(expression, normal + (gsize)MIEN_POSING_SHAPES * (size + 1), size,
                                   normal + (gsize)(size - 1) * size + MIEN_POSING_SHAPES);
    for (int s = 0; s < expression->count; s++)
        change[MIEN_POSING_SHAPES + s] += expression->weights[s];
    for (int i = motions - 1; i >= 0; i--) {
        const double *row = normal + (gsize)i * size;
        change[i] = (row[size - 1] - cblas_ddot(size - 2 - i, row + i + 1, 1, change + i + 1, 1)) / row[i];
    }

    MienVec3 half_turn = {(float)change[0] / 2, (float)change[1] / 2, (float)change[2] / 2};
    float unit = 1 / sqrtf(1 + mien_dot(half_turn, half_turn));
    MienTransform motion = mien_transform_from_quaternion(
        (MienQuaternion){half_turn.x * unit, half_turn.y * unit, half_turn.z * unit, unit},
        (MienVec3){(float)change[3], (float)change[4], (float)change[5]});
    motion.scale = exp(CLAMP(change[MIEN_POSING_SCALE], -1, 1));
    return mien_transform_invert(&motion);
}
