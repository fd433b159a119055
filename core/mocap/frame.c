#include "core/mocap/frame.h"

#include "core/base/bounded.h"

#include <cblas.h>

/* Three of travel, three of turning, and the scale. */
#define HEAD_FREEDOMS 7

/* In multiples of a marker's noise: a miss up to the first is ordinary, and one beyond the second is a spike. */
#define ORDINARY_MISS 4
#define WILD_MISS 12

/* The change of a weight over which a corrective's slope is taken. */
#define SLOPE_STEP 0.01f

static double precision(const MienFrameModel *model, int marker)
{
    return (model->emphasis ? model->emphasis[marker] : 1) / ((double)model->noise[marker] * model->noise[marker]);
}

/* Where the rig follows a marker closely, shapes that cancel there are meant to. */
static double split_precision(const MienFrameModel *model, int marker)
{
    double variance = (double)model->noise[marker] * model->noise[marker];
    return MIN(model->split * variance * variance, 1) * precision(model, marker);
}

/* Adds `share` of a marker's part of the Gram matrix. */
static void add_marker(const MienFrameModel *model, int marker, double share, double *normal)
{
    int n = model->markers->shape_count;
    const double *motion = mien_marker_motion(model->markers, marker, 0);
    double plain = sqrt(precision(model, marker)), split = sqrt(split_precision(model, marker));
    g_autofree double *rows = g_new(double, 6 * (gsize)n);
    for (int i = 0; i < 3 * n; i++) {
        rows[i] = plain * motion[i];
        rows[3 * n + i] = split * fabs(motion[i]);
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, 6, share, rows, n, rows, n, 1, normal, n);
}

void mien_frame_model_update(MienFrameModel *model)
{
    const MienMarkerRig *markers = model->markers;
    memset(model->gram, 0, (gsize)markers->shape_count * markers->shape_count * sizeof *model->gram);
    for (int marker = 0; marker < markers->count; marker++)
        add_marker(model, marker, 1, model->gram);
}

void mien_frame_model_bounds(const MienFrameModel *model, double *lows, double *highs)
{
    const MienRig *rig = model->markers->rig;
    for (int shape = 0; shape < model->markers->shape_count; shape++) {
        lows[shape] = model->heaviest * (rig ? rig->ranges[shape].low : 0);
        highs[shape] = model->heaviest * (rig ? rig->ranges[shape].high : 1);
    }
}

static int corrective_count(const MienMarkerRig *markers)
{
    return markers->rig ? markers->rig->corrective_count : 0;
}

static float *as_floats(const double *weights, int count)
{
    float *floats = g_new(float, count);
    for (int i = 0; i < count; i++)
        floats[i] = (float)weights[i];
    return floats;
}

void mien_markers_pose(const MienMarkerRig *markers, const double *weights, MienVec3 *posed)
{
    int rows = 3 * markers->count, correctives = corrective_count(markers);
    g_autofree double *moves = g_new(double, rows);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, rows, markers->shape_count, 1, markers->motion, markers->shape_count,
                weights, 1, 0, moves, 1);
    g_autofree float *controls = correctives > 0 ? as_floats(weights, markers->shape_count) : NULL;
    for (int corrective = 0; corrective < correctives; corrective++)
        cblas_daxpy(rows, mien_rig_corrective_weight(markers->rig, corrective, controls),
                    markers->corrective_motion + corrective, correctives, moves, 1);
    for (int marker = 0; marker < markers->count; marker++) {
        const double *move = moves + 3 * (gsize)marker;
        posed[marker] = mien_add(markers->rest[marker], (MienVec3){(float)move[0], (float)move[1], (float)move[2]});
    }
}

static gboolean fit_pose(MienFrame *frame, const MienFrameModel *model, gboolean with_scale)
{
    int count = model->markers->count;
    g_autofree MienVec3 *posed = g_new(MienVec3, count), *placed = g_new(MienVec3, count);
    g_autofree float *pulls = g_new(float, count);
    mien_markers_pose(model->markers, frame->weights, posed);
    for (int marker = 0; marker < count; marker++) {
        placed[marker] = mien_transform_point(&frame->to_rig, frame->seen[marker]);
        pulls[marker] = frame->trust[marker] * (float)precision(model, marker);
    }
    MienTransform step = MIEN_TRANSFORM_IDENTITY;
    gboolean fitted = model->holds_head || mien_transform_fit(placed, posed, pulls, count, with_scale, &step);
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

void mien_frame_measure(MienFrame *frame, const MienFrameModel *model)
{
    if (frame->has_pose)
        fit_pose(frame, model, FALSE);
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
        double *column = columns + i * rows, length = sqrt(cblas_ddot(rows, column, 1, column, 1));
        cblas_dscal(rows, i < freedoms && length > 0 ? 1 / length : 0, column, 1);
        for (double *later = column + rows; later <= columns + HEAD_FREEDOMS * rows; later += rows)
            cblas_daxpy(rows, -cblas_ddot(rows, column, 1, later, 1), column, 1, later, 1);
    }
}

static void add_split(const MienFrame *frame, const MienFrameModel *model, double *restrict right)
{
    const MienMarkerRig *markers = model->markers;
    for (int marker = 0; marker < markers->count; marker++) {
        MienVec3 offset =
            mien_subtract(mien_transform_point(&frame->to_rig, frame->seen[marker]), markers->rest[marker]);
        double pull = frame->trust[marker] * split_precision(model, marker);
        for (int axis = 0; pull > 0 && axis < 3; axis++) {
            const double *motion = mien_marker_motion(markers, marker, axis);
            double size = pull * fabsf(((float *)&offset)[axis]);
            for (int shape = 0; shape < markers->shape_count; shape++)
                right[shape] += size * fabs(motion[shape]);
        }
    }
}

/* Whatever a small move of the head could explain is projected out, so the weights and the pose are solved together,
 * and neither waits for the other to converge. */
static void add_linear_evidence(const MienFrame *frame, const MienFrameModel *model, MienBelief belief,
                                gboolean with_scale)
{
    const MienMarkerRig *markers = model->markers;
    int n = markers->shape_count, rows = 3 * markers->count;
    g_autofree double *columns = g_new(double, (HEAD_FREEDOMS + 1) * rows), *roots = g_new(double, markers->count);
    fill_columns(frame, model, columns, roots);
    orthogonalise(columns, rows, model->holds_head ? 0 : with_scale ? HEAD_FREEDOMS : HEAD_FREEDOMS - 1);
    for (int column = 0; column <= HEAD_FREEDOMS; column++)
        for (int marker = 0; marker < markers->count; marker++)
            for (int axis = 0; axis < 3; axis++)
                columns[column * rows + 3 * marker + axis] *= roots[marker];
    g_autofree double *along = g_new(double, (HEAD_FREEDOMS + 1) * n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, HEAD_FREEDOMS + 1, n, rows, 1, columns, rows,
                markers->motion, n, 0, along, n);

    cblas_daxpy(n * n, 1, model->gram, 1, belief.normal, 1);
    for (int marker = 0; marker < markers->count; marker++)
        if (frame->trust[marker] < 1)
            add_marker(model, marker, frame->trust[marker] - 1.0, belief.normal);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, HEAD_FREEDOMS, -1, along, n, along, n, 1, belief.normal,
                n);
    cblas_daxpy(n, 1, along + HEAD_FREEDOMS * n, 1, belief.right, 1);
    add_split(frame, model, belief.right);
}

/* Adds each corrective's slope at `weights` to the motion of its drivers. */
static void add_slopes(const MienMarkerRig *markers, const double *weights, double *motion)
{
    const MienRig *rig = markers->rig;
    g_autofree float *controls = as_floats(weights, markers->shape_count);
    for (int corrective = 0; corrective < rig->corrective_count; corrective++) {
        float now = mien_rig_corrective_weight(rig, corrective, controls);
        for (int i = 0; i < rig->correctives[corrective].driver_count; i++) {
            int driver = rig->correctives[corrective].drivers[i];
            float step = weights[driver] + SLOPE_STEP > rig->ranges[driver].high ? -SLOPE_STEP : SLOPE_STEP;
            controls[driver] += step;
            double slope = (mien_rig_corrective_weight(rig, corrective, controls) - now) / step;
            controls[driver] = (float)weights[driver];
            cblas_daxpy(3 * markers->count, slope, markers->corrective_motion + corrective, rig->corrective_count,
                        motion + driver, markers->shape_count);
        }
    }
}

void mien_frame_add_evidence(const MienFrame *frame, const MienFrameModel *model, MienBelief belief,
                             gboolean with_scale)
{
    const MienMarkerRig *markers = model->markers;
    if (!frame->has_pose)
        return;
    if (corrective_count(markers) == 0) {
        add_linear_evidence(frame, model, belief, with_scale);
        return;
    }
    /* In the rig's place stands the one without correctives that touches it at the present weights. */
    gsize n = markers->shape_count, count = markers->count;
    g_autofree double *motion = g_memdup2(markers->motion, 3 * count * n * sizeof *motion),
                      *gram = g_new(double, (n * n));
    g_autofree MienVec3 *rest = g_new0(MienVec3, count), *posed = g_new(MienVec3, count);
    MienMarkerRig tangent = {markers->count, markers->shape_count, .rest = rest, .motion = motion};
    add_slopes(markers, frame->weights, motion);
    mien_markers_pose(markers, frame->weights, posed);
    mien_markers_pose(&tangent, frame->weights, rest);
    for (gsize marker = 0; marker < count; marker++)
        rest[marker] = mien_subtract(posed[marker], rest[marker]);
    MienFrameModel linear = *model;
    linear.markers = &tangent;
    linear.gram = gram;
    mien_frame_model_update(&linear);
    add_linear_evidence(frame, &linear, belief, with_scale);
}

void mien_frame_improve(MienFrame *frame, const MienFrameModel *model, MienBelief belief, gboolean with_scale)
{
    int n = model->markers->shape_count;
    g_autofree double *lows = g_new(double, n), *highs = g_new(double, n);
    mien_frame_model_bounds(model, lows, highs);
    mien_frame_add_evidence(frame, model, belief, with_scale);
    mien_bounded_solve_within(n, belief.normal, belief.right, lows, highs, frame->weights);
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

gboolean mien_frame_is_clean(const MienFrame *frame, const MienFrameModel *model)
{
    for (int marker = 0; marker < model->markers->count; marker++)
        if (!isnan(frame->seen[marker].x) &&
            (frame->trust[marker] < 1 || mien_length(frame->misses[marker]) > ORDINARY_MISS * model->noise[marker]))
            return FALSE;
    return TRUE;
}
