#include "core/io/mesh/placement.h"

#include "core/base/transform.h"

/* Axes that are this near to unit length and to right angles are taken for a rotation's. */
#define RIGID_TOLERANCE 1e-3f

MienPlacement mien_placement_within(const MienPlacement *parent, const MienPlacement *child)
{
    MienPlacement placement = {0};
    for (int row = 0; row < 3; row++) {
        placement.rows[row][3] = parent->rows[row][3];
        for (int i = 0; i < 3 * 4; i++)
            placement.rows[row][i % 4] += parent->rows[row][i / 4] * child->rows[i / 4][i % 4];
    }
    return placement;
}

static double cofactor(const MienPlacement *placement, int row, int column)
{
    const double *below = placement->rows[(row + 1) % 3], *last = placement->rows[(row + 2) % 3];
    return below[(column + 1) % 3] * last[(column + 2) % 3] - below[(column + 2) % 3] * last[(column + 1) % 3];
}

static double determinant(const MienPlacement *placement)
{
    double sum = 0;
    for (int column = 0; column < 3; column++)
        sum += placement->rows[0][column] * cofactor(placement, 0, column);
    return sum;
}

MienPlacement mien_placement_invert(const MienPlacement *placement)
{
    double volume = determinant(placement);
    if (volume == 0)
        return MIEN_PLACEMENT_IDENTITY;
    MienPlacement inverse = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            inverse.rows[i][j] = cofactor(placement, j, i) / volume;
            inverse.rows[i][3] -= inverse.rows[i][j] * placement->rows[j][3];
        }
    return inverse;
}

MienVec3 mien_placement_apply_doubles(const MienPlacement *placement, const double *vector, double w)
{
    MienVec3 placed;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = placement->rows[axis];
        ((float *)&placed)[axis] = (float)(row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2] + row[3] * w);
    }
    return placed;
}

MienVec3 mien_placement_apply(const MienPlacement *placement, MienVec3 vector, double w)
{
    return mien_placement_apply_doubles(placement, (double[]){vector.x, vector.y, vector.z}, w);
}

gboolean mien_placement_mirrors(const MienPlacement *placement)
{
    return determinant(placement) < 0;
}

MienPlacement mien_placement_scale_and_move(const double *scale, const double *offset)
{
    MienPlacement placement = {0};
    for (int axis = 0; axis < 3; axis++) {
        placement.rows[axis][axis] = scale ? scale[axis] : 1;
        placement.rows[axis][3] = offset ? offset[axis] : 0;
    }
    return placement;
}

MienPlacement mien_placement_from_matrix(const double *matrix)
{
    MienPlacement placement;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            placement.rows[row][column] = matrix[4 * column + row];
    return placement;
}

MienPlacement mien_placement_from_quaternion(const double *quaternion)
{
    double x = quaternion[0], y = quaternion[1], z = quaternion[2], w = quaternion[3];
    double norm = x * x + y * y + z * z + w * w, s = norm > 0 ? 2 / norm : 0;
    return (MienPlacement){{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)},
                            {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)},
                            {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)}}};
}

MienPlacement mien_placement_from_angles(const double *degrees, const char *order)
{
    MienPlacement placement = MIEN_PLACEMENT_IDENTITY;
    for (; *order; order++) {
        int axis = *order - 'x';
        double half = degrees[axis] * G_PI / 360, quaternion[4] = {0, 0, 0, cos(half)};
        quaternion[axis] = sin(half);
        MienPlacement turn = mien_placement_from_quaternion(quaternion);
        placement = mien_placement_within(&turn, &placement);
    }
    return placement;
}

MienJointPose mien_placement_pose(const MienPlacement *placement, MienVec3 pivot, gboolean *is_rigid)
{
    MienVec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int axis = 0; axis < 3; axis++)
        axes[axis] = mien_placement_apply(placement, axes[axis], 0);
    MienVec3 x = mien_normalise(axes[0]), z = mien_normalise(mien_cross(x, axes[1])), y = mien_cross(z, x);
    if (!(mien_distance(x, axes[0]) + mien_distance(y, axes[1]) + mien_distance(z, axes[2]) < RIGID_TOLERANCE))
        *is_rigid = FALSE;
    MienTransform turn = {.rotation = {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, .scale = 1};
    MienJointPose pose = MIEN_JOINT_AT_REST;
    if (mien_length(y) > 0)
        pose.rotation = mien_transform_quaternion(&turn);
    pose.offset = mien_subtract(mien_placement_apply(placement, pivot, 1), pivot);
    return pose;
}

const MienKeyframe *mien_curve_find(const GArray *curve, double time, double *share)
{
    const MienKeyframe *keys = (MienKeyframe *)curve->data;
    guint low = 0, high = curve->len;
    while (high - low > 1) {
        guint middle = (low + high) / 2;
        *(keys[middle].time <= time ? &low : &high) = middle;
    }
    gboolean is_between = high < curve->len && time > keys[low].time;
    *share = is_between ? (time - keys[low].time) / (keys[high].time - keys[low].time) : 0;
    return &keys[low];
}

double mien_curve_value(const GArray *curve, double time)
{
    double t;
    const MienKeyframe *from = mien_curve_find(curve, time, &t), *to = from + 1;
    if (t == 0 || from->ease == MIEN_EASE_STEP)
        return from->value;
    double rise = (double)to->value - from->value, span = to->time - from->time;
    if (from->ease == MIEN_EASE_LINEAR)
        return from->value + t * rise;
    /* Hermite's cubic. */
    return from->value + t * t * (3 - 2 * t) * rise +
           span * t * (1 - t) * ((1 - t) * from->slope_out - t * to->slope_in);
}

gboolean mien_curve_is_sound(const GArray *curve)
{
    const MienKeyframe *keys = (MienKeyframe *)curve->data;
    for (guint i = 0; i < curve->len; i++)
        if (!isfinite(keys[i].time + keys[i].value + keys[i].slope_in + keys[i].slope_out) ||
            (i > 0 && keys[i].time < keys[i - 1].time))
            return FALSE;
    return curve->len > 0;
}
