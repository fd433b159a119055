/* The face's own proportions: how each landmark rests away from its place on the rig.
 *
 * Those offsets are believed to be a Gaussian process: a change of size, broad and local swells, and for each landmark
 * a tracker's habit of placing it. They are solved together with the key frames' poses and weights, which are
 * eliminated frame by frame. The same process, without the habits, then carries them to every vertex. */
#include "core/camera/fit.h"

#include <cblas.h>
#include <lapacke.h>

#define SIZE_SPREAD 0.06
#define HELD_SIZE_SPREAD 0.001
#define HABIT_MM 0.7

static const struct {
    double height_mm, width_mm;
} swells[] = {{3.5, 45}, {1.5, 18}};

/* The key frames' misses repeat one another, so together they count as this many. A known neutral counts as half. */
#define INDEPENDENT_FRAMES 12.0

#define BOUND_STIFFNESS 2.0

/* The frames follow a step of the face only afterwards, and would take a larger one for outliers. */
#define LARGEST_STEP_MM 3.0

/* Of the logarithm of an uncalibrated camera's focal length about the first guess, and of one step in it. */
#define ZOOM_SPREAD 0.7
#define LARGEST_ZOOM_STEP 0.3

static double swell_covariance(MienVec3 a, MienVec3 b)
{
    double distance = mien_distance(a, b), sum = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(swells); i++)
        sum += swells[i].height_mm * swells[i].height_mm * exp(-0.5 * pow(distance / swells[i].width_mm, 2));
    return sum;
}

static double along(MienVec3 vector, gsize axis)
{
    return axis == 0 ? vector.x : axis == 1 ? vector.y : vector.z;
}

static double freedom_of(const MienTracking *fit)
{
    return (double)fit->options.likeness * fit->options.likeness;
}

/* The inverse of the offsets' covariance, whole. */
static double *belief_in_offsets(const MienTracking *fit)
{
    gsize count = 3 * (gsize)fit->landmark_count;
    double *matrix = g_new(double, (count * count));
    for (gsize row = 0; row < count; row++)
        for (gsize column = 0; column <= row; column++) {
            MienVec3 a = fit->landmarks[row / 3].home, b = fit->landmarks[column / 3].home;
            double smooth = SIZE_SPREAD * SIZE_SPREAD * along(a, row % 3) * along(b, column % 3) +
                            (row % 3 == column % 3 ? swell_covariance(a, b) : 0);
            matrix[row * count + column] = freedom_of(fit) * smooth + (row == column ? HABIT_MM * HABIT_MM : 0);
        }
    LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)count, matrix, (int)count);
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', (int)count, matrix, (int)count);
    for (gsize row = 0; row < count; row++)
        for (gsize column = 0; column < row; column++)
            matrix[column * count + row] = matrix[row * count + column];
    return matrix;
}

/* belief · offsets */
static double *weigh_offsets(const MienTracking *fit, const double *belief)
{
    gsize count = 3 * (gsize)fit->landmark_count;
    g_autofree double *offsets = g_new(double, count);
    for (gsize i = 0; i < count; i++)
        offsets[i] = along(mien_subtract(fit->landmarks[i / 3].rest, fit->landmarks[i / 3].home), i % 3);
    double *weighed = g_new0(double, count);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)count, (int)count, 1, belief, (int)count, offsets, 1, 0, weighed, 1);
    return weighed;
}

/* Normal equations, as a lower triangle: first a frame's own unknowns, then the zoom, then the offsets. */
typedef struct {
    gsize own, size;
    double *normal, *right;
} System;

static void clear_system(System *system)
{
    g_free(system->normal);
    g_free(system->right);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(System, clear_system)

static System new_system(const MienTracking *fit, gsize own)
{
    gsize size = own + 1 + 3 * (gsize)fit->landmark_count;
    return (System){own, size, g_new0(double, (size * size)), g_new0(double, size)};
}

/* A longer lens from further back, as a shift within the head: only the perspective changes. */
static MienVec3 zoom_slope(const MienTracking *fit, int frame, MienVec3 place)
{
    if (fit->is_calibrated)
        return (MienVec3){0};
    const MienTransform *to_world = &fit->frames[frame].to_world;
    MienTransform to_head = mien_transform_invert(to_world);
    MienVec3 seen = mien_transform_point(to_world, place);
    return mien_transform_direction(&to_head, (MienVec3){seen.x, seen.y, (float)to_world->offset[2]});
}

/* `unknowns` lists the frame's unknowns that are not held at a bound. */
static void fill_frame(const MienTracking *fit, int frame, const int *unknowns, System *system)
{
    const float *weights = fit->frames[frame].weights;
    gsize own = system->own, size = system->size;
    g_autofree MienVec3 *slopes = g_new(MienVec3, MIEN_POSE_TERMS + fit->rig->shape_count + 1);
    for (int i = 0; i < fit->landmark_count; i++) {
        MienPull pull = mien_tracking_pull(fit, frame, &fit->landmarks[i]);
        mien_tracking_slopes(fit, &fit->landmarks[i], pull.place, weights, slopes);
        for (gsize k = 0; k < own; k++)
            slopes[k] = slopes[unknowns[k]];
        slopes[own] = zoom_slope(fit, frame, pull.place);
        mien_tracking_add_pull(&pull, slopes, (int)own + 1, size, system->normal, system->right);
        /* An offset shifts its landmark as the pose's last three terms do. */
        gsize first = own + 1 + 3 * (gsize)i;
        mien_tracking_add_pull(&pull, slopes + 3, 3, size, system->normal + first * size + first,
                               system->right + first);
        for (gsize k = 0; k <= own; k++)
            for (gsize axis = 0; axis < 3; axis++)
                system->normal[(first + axis) * size + k] = along(mien_tensor_apply(&pull.hold, slopes[k]), axis);
    }
    for (gsize k = MIEN_POSE_TERMS; k < own; k++) {
        int shape = unknowns[k] - MIEN_POSE_TERMS;
        mien_tracking_believe(fit, shape, weights[shape], &system->normal[k * size + k], &system->right[k]);
        /* This step knows no bounds. The nearer a weight is to one, the stiffer it is, so that the face is not moved to
         * suit a weight that cannot be. */
        MienRange range = fit->rig->ranges[shape];
        system->normal[k * size + k] += BOUND_STIFFNESS * (1 + fit->options.sparsity) /
                                        MIN(weights[shape] - range.low, range.high - weights[shape]);
    }
}

static void add_frame(const MienTracking *fit, int frame, double share, System *total)
{
    const float *weights = fit->frames[frame].weights;
    g_autofree int *unknowns = g_new(int, MIEN_POSE_TERMS + fit->rig->shape_count);
    int own = 0;
    for (int shape = -MIEN_POSE_TERMS; shape < fit->rig->shape_count; shape++)
        if (shape < 0 || (frame != fit->options.neutral_frame && weights[shape] > fit->rig->ranges[shape].low &&
                          weights[shape] < fit->rig->ranges[shape].high))
            unknowns[own++] = MIEN_POSE_TERMS + shape;
    g_auto(System) system = new_system(fit, own);
    fill_frame(fit, frame, unknowns, &system);

    /* With the frame's own block factored as L·Lᵀ and C = coupling·L⁻ᵀ, the rest loses C·Cᵀ. */
    int size = (int)system.size, rest = (int)total->size;
    double *coupling = system.normal + (gsize)own * size;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', own, system.normal, size) != 0)
        return;
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rest, own, 1, system.normal, size,
                coupling, size);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, own, system.normal, size, system.right, 1);
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, rest, own, -1, coupling, size, 1, coupling + own, size);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, rest, own, -1, coupling, size, system.right, 1, 1, system.right + own, 1);
    for (gsize row = 0; row < total->size; row++)
        cblas_daxpy((int)row + 1, share, coupling + row * size + own, 1, total->normal + row * rest, 1);
    cblas_daxpy(rest, share, system.right + own, 1, total->right, 1);
}

/* One camera cannot tell a face's size, and a smaller face would do with smaller weights, so it would shrink without
 * end. */
static void hold_size(const MienTracking *fit, System *total)
{
    int count = 3 * fit->landmark_count;
    g_autofree double *slopes = g_new(double, count);
    double growth = 0, squares = 0;
    for (int i = 0; i < count; i++) {
        const MienTrackedLandmark *landmark = &fit->landmarks[i / 3];
        slopes[i] = along(landmark->home, i % 3);
        growth += slopes[i] * along(mien_subtract(landmark->rest, landmark->home), i % 3);
        squares += slopes[i] * slopes[i];
    }
    double hold = 1 / pow(HELD_SIZE_SPREAD * squares, 2);
    cblas_dsyr(CblasRowMajor, CblasLower, count, hold, slopes, 1, total->normal + total->size + 1, (int)total->size);
    cblas_daxpy(count, -hold * growth, slopes, 1, total->right + 1, 1);
}

static int count_seeing_cameras(const MienTracking *fit)
{
    int count = 0;
    for (int camera = 0; camera < fit->tracks->camera_count; camera++)
        count += fit->cameras[camera].millimetres > 0;
    return count;
}

static void zoom_by(MienTracking *fit, double step)
{
    double factor = exp(step);
    fit->cameras[0].zoom *= (float)factor;
    for (int frame = 0; frame < fit->tracks->frame_count; frame++)
        fit->frames[frame].to_world.offset[2] *= factor;
}

void mien_tracking_improve_face(MienTracking *fit)
{
    g_auto(System) total = new_system(fit, 0);
    double share = MIN(1, INDEPENDENT_FRAMES / fit->key_frames->len);
    for (guint i = 0; i < fit->key_frames->len; i++) {
        int frame = g_array_index(fit->key_frames, int, i);
        add_frame(fit, frame, frame == fit->options.neutral_frame ? share * fit->key_frames->len / 2 : share, &total);
    }
    g_autofree double *belief = belief_in_offsets(fit), *weighed = weigh_offsets(fit, belief);
    gsize count = total.size - 1;
    for (gsize row = 0; row < count; row++) {
        cblas_daxpy((int)row + 1, 1, belief + row * count, 1, total.normal + (row + 1) * total.size + 1, 1);
        total.right[row + 1] -= weighed[row];
    }
    if (count_seeing_cameras(fit) < 2)
        hold_size(fit, &total);
    total.normal[0] += 1 / (ZOOM_SPREAD * ZOOM_SPREAD);
    total.right[0] -= logf(fit->cameras[0].zoom) / (ZOOM_SPREAD * ZOOM_SPREAD);
    int size = (int)total.size;
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', size, 1, total.normal, size, total.right, size) != 0 ||
        !isfinite(cblas_dasum(size, total.right, 1)))
        return;
    double largest = fabs(total.right[1 + cblas_idamax(size - 1, total.right + 1, 1)]);
    cblas_dscal(size, MIN(1, MIN(LARGEST_STEP_MM / largest, LARGEST_ZOOM_STEP / fabs(total.right[0]))), total.right, 1);
    const double *step = total.right + 1;
    for (int i = 0; i < fit->landmark_count; i++, step += 3)
        fit->landmarks[i].rest =
            mien_add(fit->landmarks[i].rest, (MienVec3){(float)step[0], (float)step[1], (float)step[2]});
    if (!fit->is_calibrated)
        zoom_by(fit, total.right[0]);
}

MienVec3 *mien_tracking_face_points(const MienTracking *fit)
{
    g_autofree double *belief = belief_in_offsets(fit), *weighed = weigh_offsets(fit, belief);
    g_autofree MienVec3 *pushes = g_new(MienVec3, fit->landmark_count);
    float growth = 0;
    for (int i = 0; i < fit->landmark_count; i++) {
        const double *own = weighed + 3 * (gsize)i;
        pushes[i] = mien_scale((MienVec3){(float)own[0], (float)own[1], (float)own[2]}, (float)freedom_of(fit));
        growth += (float)(SIZE_SPREAD * SIZE_SPREAD) * mien_dot(pushes[i], fit->landmarks[i].home);
    }
    MienVec3 *points = mien_mesh_copy_points(&fit->rig->neutral);
    for (int v = 0; v < fit->rig->neutral.topology->vertex_count; v++) {
        MienVec3 place = mien_transform_point(&fit->to_head, points[v]), offset = mien_scale(place, growth);
        for (int i = 0; i < fit->landmark_count; i++)
            offset = mien_add_scaled(offset, pushes[i], (float)swell_covariance(place, fit->landmarks[i].home));
        points[v] = mien_add_scaled(points[v], offset, (float)(1 / fit->to_head.scale));
    }
    return points;
}
