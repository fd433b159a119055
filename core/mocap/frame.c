#include "core/mocap/frame.h"

#include "core/base/bounded.h"

#include <cblas.h>

/* Three of travel, three of turning, and the scale. */
#define HEAD_FREEDOMS 7

/* In multiples of a marker's noise: a miss up to the first is ordinary, and one beyond the second is a spike. */
#define ORDINARY_MISS 4
#define WILD_MISS 12

static void add_marker(const MienMarkerRig *markers, int marker, double factor, double *normal)
{
    int n = markers->shape_count;
    const double *motion = mien_marker_motion(markers, marker, 0);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, 3, factor, motion, n, motion, n, 1, normal, n);
}

static double precision(const MienFrameModel *model, int marker)
{
    return 1 / ((double)model->noise[marker] * model->noise[marker]);
}

void mien_frame_model_update(MienFrameModel *model)
{
    const MienMarkerRig *markers = model->markers;
    memset(model->gram, 0, (gsize)markers->shape_count * markers->shape_count * sizeof *model->gram);
    for (int marker = 0; marker < markers->count; marker++)
        add_marker(markers, marker, precision(model, marker), model->gram);
}

static void pose_markers(const MienMarkerRig *markers, const double *weights, MienVec3 *posed)
{
    g_autofree double *moves = g_new(double, 3 * markers->count);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, 3 * markers->count, markers->shape_count, 1, markers->motion,
                markers->shape_count, weights, 1, 0, moves, 1);
    for (int marker = 0; marker < markers->count; marker++) {
        const double *move = moves + 3 * marker;
        posed[marker] = mien_add(markers->rest[marker], (MienVec3){(float)move[0], (float)move[1], (float)move[2]});
    }
}

/* Fits the pose to the present weights, and measures what is left. */
static gboolean fit_pose(MienFrame *frame, const MienFrameModel *model, gboolean with_scale)
{
    int count = model->markers->count;
    g_autofree MienVec3 *posed = g_new(MienVec3, count), *placed = g_new(MienVec3, count);
    g_autofree float *pulls = g_new(float, count);
    pose_markers(model->markers, frame->weights, posed);
    for (int marker = 0; marker < count; marker++) {
        placed[marker] = mien_transform_point(&frame->to_rig, frame->seen[marker]);
        pulls[marker] = frame->trust[marker] * (float)precision(model, marker);
    }
    MienTransform step = MIEN_TRANSFORM_IDENTITY;
    gboolean fitted = mien_transform_fit(placed, posed, pulls, count, with_scale, &step);
    frame->to_rig = mien_transform_then(&frame->to_rig, &step);
    for (int marker = 0; marker < count; marker++)
        frame->misses[marker] = mien_subtract(mien_transform_point(&step, placed[marker]), posed[marker]);
    return fitted;
}

void mien_frame_place(MienFrame *frame, const MienFrameModel *model, gboolean with_scale)
{
    for (int marker = 0; marker < model->markers->count; marker++)
        frame->trust[marker] = isnan(frame->seen[marker].x) ? 0 : 1;
    frame->has_pose = fit_pose(frame, model, with_scale);
}

/* A column for each way the head can move, and last the markers' offsets from rest; three rows a marker, each scaled
 * by the root of its precision. */
static void fill_columns(const MienFrame *frame, const MienFrameModel *model, double *columns, double *roots)
{
    const MienMarkerRig *markers = model->markers;
    int rows = 3 * markers->count;
    for (int marker = 0; marker < markers->count; marker++) {
        gboolean is_used = frame->trust[marker] > 0;
        MienVec3 p = is_used ? mien_transform_point(&frame->to_rig, frame->seen[marker]) : markers->rest[marker];
        const MienVec3 entries[HEAD_FREEDOMS + 1] = {
            {1, 0, 0},      {0, 1, 0},      {0, 0, 1}, {0, -p.z, p.y},
            {p.z, 0, -p.x}, {-p.y, p.x, 0}, p,         mien_subtract(p, markers->rest[marker]),
        };
        roots[marker] = sqrt(frame->trust[marker] * precision(model, marker));
        for (int column = 0; column <= HEAD_FREEDOMS; column++)
            for (int axis = 0; axis < 3; axis++)
                columns[column * rows + 3 * marker + axis] = roots[marker] * ((const float *)&entries[column])[axis];
    }
}

/* Makes the first `freedoms` columns orthonormal, zeroes the head's others, and takes them all out of the offsets. */
static void orthogonalise(double *columns, int rows, int freedoms)
{
    for (int i = 0; i < HEAD_FREEDOMS; i++) {
        double *column = columns + i * rows, length = cblas_dnrm2(rows, column, 1);
        cblas_dscal(rows, i < freedoms && length > 0 ? 1 / length : 0, column, 1);
        for (double *later = column + rows; later <= columns + HEAD_FREEDOMS * rows; later += rows)
            cblas_daxpy(rows, -cblas_ddot(rows, column, 1, later, 1), column, 1, later, 1);
    }
}

/* Adds what the markers say. Whatever a small move of the head could explain is projected out, so the weights and the
 * pose are solved together, and neither waits for the other to converge. */
static void add_evidence(const MienFrame *frame, const MienFrameModel *model, MienBelief belief, gboolean with_scale)
{
    const MienMarkerRig *markers = model->markers;
    int n = markers->shape_count, rows = 3 * markers->count;
    g_autofree double *columns = g_new(double, (HEAD_FREEDOMS + 1) * rows), *roots = g_new(double, markers->count);
    fill_columns(frame, model, columns, roots);
    orthogonalise(columns, rows, with_scale ? HEAD_FREEDOMS : HEAD_FREEDOMS - 1);
    for (int column = 0; column <= HEAD_FREEDOMS; column++)
        for (int row = 0; row < rows; row++)
            columns[column * rows + row] *= roots[row / 3];
    g_autofree double *along = g_new(double, (HEAD_FREEDOMS + 1) * n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, HEAD_FREEDOMS + 1, n, rows, 1, columns, rows,
                markers->motion, n, 0, along, n);

    cblas_daxpy(n * n, 1, model->gram, 1, belief.normal, 1);
    for (int marker = 0; marker < markers->count; marker++)
        if (frame->trust[marker] < 1)
            add_marker(markers, marker, (frame->trust[marker] - 1.0) * precision(model, marker), belief.normal);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, HEAD_FREEDOMS, -1, along, n, along, n, 1, belief.normal,
                n);
    cblas_daxpy(n, 1, along + HEAD_FREEDOMS * n, 1, belief.right, 1);
}

void mien_frame_improve(MienFrame *frame, const MienFrameModel *model, MienBelief belief, gboolean with_scale)
{
    if (frame->has_pose)
        add_evidence(frame, model, belief, with_scale);
    mien_bounded_solve(model->markers->shape_count, belief.normal, belief.right, model->heaviest, frame->weights);
    if (frame->has_pose)
        fit_pose(frame, model, with_scale);
}

void mien_frame_judge(MienFrame *frame, const MienFrameModel *model, float leeway)
{
    for (int marker = 0; frame->has_pose && marker < model->markers->count; marker++) {
        float miss = mien_length(frame->misses[marker]) / fmaxf(model->noise[marker], leeway);
        float trust =
            miss <= ORDINARY_MISS ? 1 : ORDINARY_MISS / miss * mien_smoothstep(WILD_MISS, ORDINARY_MISS, miss);
        frame->trust[marker] = isnan(miss) ? 0 : trust;
    }
}
