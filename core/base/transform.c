#include "core/base/transform.h"

#include <lapacke.h>

/* Points count as a line when they spread less than 1% as far across it as along it. Variances are compared. */
#define LINE_VARIANCE_RATIO 1e-4

static void rotate(const MienTransform *transform, const double in[3], double factor, double out[3])
{
    for (int i = 0; i < 3; i++) {
        const double *row = transform->rotation[i];
        out[i] = factor * (row[0] * in[0] + row[1] * in[1] + row[2] * in[2]);
    }
}

MienVec3 mien_transform_point(const MienTransform *transform, MienVec3 point)
{
    double p[3];
    rotate(transform, (double[]){point.x, point.y, point.z}, transform->scale, p);
    const double *offset = transform->offset;
    return (MienVec3){(float)(p[0] + offset[0]), (float)(p[1] + offset[1]), (float)(p[2] + offset[2])};
}

MienVec3 mien_transform_direction(const MienTransform *transform, MienVec3 direction)
{
    double d[3];
    rotate(transform, (double[]){direction.x, direction.y, direction.z}, 1, d);
    return (MienVec3){(float)d[0], (float)d[1], (float)d[2]};
}

MienTransform mien_transform_invert(const MienTransform *transform)
{
    MienTransform inverse = {.scale = 1 / transform->scale};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse.rotation[i][j] = transform->rotation[j][i];
    rotate(&inverse, transform->offset, -inverse.scale, inverse.offset);
    return inverse;
}

MienTransform mien_transform_then(const MienTransform *first, const MienTransform *second)
{
    MienTransform both = {.scale = first->scale * second->scale};
    rotate(second, first->offset, second->scale, both.offset);
    for (int i = 0; i < 3; i++) {
        both.offset[i] += second->offset[i];
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                both.rotation[i][j] += second->rotation[i][k] * first->rotation[k][j];
    }
    return both;
}

static MienTransform from_unit_quaternion(double w, double x, double y, double z)
{
    return (MienTransform){.rotation = {{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)},
                                        {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)},
                                        {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)}},
                           .scale = 1};
}

MienTransform mien_transform_from_quaternion(MienQuaternion rotation, MienVec3 offset)
{
    double x = rotation.x, y = rotation.y, z = rotation.z, w = rotation.w;
    double length = sqrt(x * x + y * y + z * z + w * w);
    MienTransform transform = from_unit_quaternion(w / length, x / length, y / length, z / length);
    transform.offset[0] = offset.x;
    transform.offset[1] = offset.y;
    transform.offset[2] = offset.z;
    return transform;
}

MienTransform mien_transform_from_turn(const double turn[3])
{
    double angle = sqrt(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2]);
    double scale = angle > 0 ? sin(angle / 2) / angle : 0;
    return from_unit_quaternion(cos(angle / 2), scale * turn[0], scale * turn[1], scale * turn[2]);
}

MienQuaternion mien_quaternion_blend(MienQuaternion a, MienQuaternion b, float share_of_b)
{
    float of_a = 1 - share_of_b, of_b = a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w < 0 ? -share_of_b : share_of_b;
    MienQuaternion sum = {of_a * a.x + of_b * b.x, of_a * a.y + of_b * b.y, of_a * a.z + of_b * b.z,
                          of_a * a.w + of_b * b.w};
    float length = sqrtf(sum.x * sum.x + sum.y * sum.y + sum.z * sum.z + sum.w * sum.w);
    return (MienQuaternion){sum.x / length, sum.y / length, sum.z / length, sum.w / length};
}

/* Horn's symmetric matrix of s. Its leading eigenvector (w, x, y, z) is the rotation R that maximises trace(R s). */
static void horn_matrix(const double s[3][3], double n[4][4])
{
    double trace = s[0][0] + s[1][1] + s[2][2];
    n[0][0] = trace;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        n[0][i + 1] = n[i + 1][0] = s[j][k] - s[k][j];
        n[i + 1][i + 1] = 2 * s[i][i] - trace;
        n[i + 1][j + 1] = n[j + 1][i + 1] = s[i][j] + s[j][i];
    }
}

MienQuaternion mien_transform_quaternion(const MienTransform *transform)
{
    /* Horn's matrix of Rᵀ, plus the identity, is 4 q qᵀ: its longest row is the best multiple of q. */
    const MienTransform inverse = mien_transform_invert(transform);
    double n[4][4];
    horn_matrix(inverse.rotation, n);
    int best = 0;
    for (int i = 0; i < 4; i++) {
        n[i][i] += 1;
        if (n[i][i] > n[best][best])
            best = i;
    }
    const double *q = n[best];
    double factor = (q[0] < 0 ? -0.5 : 0.5) / sqrt(q[best]);
    return (MienQuaternion){(float)(q[1] * factor), (float)(q[2] * factor), (float)(q[3] * factor),
                            (float)(q[0] * factor)};
}

static double weighted_centre(const MienVec3 *points, const float *weights, int count, double centre[3])
{
    double total = 0;
    centre[0] = centre[1] = centre[2] = 0;
    for (int i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        if (weight == 0)
            continue;
        total += weight;
        centre[0] += weight * points[i].x;
        centre[1] += weight * points[i].y;
        centre[2] += weight * points[i].z;
    }
    for (int axis = 0; axis < 3 && total > 0; axis++)
        centre[axis] /= total;
    return total;
}

gboolean mien_transform_fit(const MienVec3 *from, const MienVec3 *to, const float *weights, int count,
                            gboolean with_scale, MienTransform *result)
{
    double from_centre[3], to_centre[3], covariance[3][3] = {{0}}, spread = 0;
    if (!(weighted_centre(from, weights, count, from_centre) > 0))
        return FALSE;
    weighted_centre(to, weights, count, to_centre);
    for (int p = 0; p < count; p++) {
        double weight = weights ? weights[p] : 1;
        if (weight == 0)
            continue;
        double a[3] = {from[p].x - from_centre[0], from[p].y - from_centre[1], from[p].z - from_centre[2]};
        double b[3] = {to[p].x - to_centre[0], to[p].y - to_centre[1], to[p].z - to_centre[2]};
        for (int i = 0; i < 3; i++) {
            spread += weight * a[i] * a[i];
            for (int j = 0; j < 3; j++)
                covariance[i][j] += weight * a[i] * b[j];
        }
    }

    /* The two leading eigenvalues meet when a turn about some axis costs nothing. */
    double n[4][4], values[4], work[64];
    horn_matrix((const double(*)[3])covariance, n);
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', 4, n[0], 4, values, work, G_N_ELEMENTS(work)) != 0 ||
        !(values[3] - values[2] > 2 * LINE_VARIANCE_RATIO * values[3]))
        return FALSE;

    *result = from_unit_quaternion(n[3][0], n[3][1], n[3][2], n[3][3]);
    result->scale = with_scale ? values[3] / spread : 1;
    rotate(result, from_centre, -result->scale, result->offset);
    for (int axis = 0; axis < 3; axis++)
        result->offset[axis] += to_centre[axis];
    return TRUE;
}
