#include "core/mocap/solve.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/mocap/frame.h"

/* What is believed of a weight beforehand: its usual size, how far it usually is from its twin's, and the pull to 0
 * that keeps unneeded shapes off. */
#define USUAL_WEIGHT 0.3
#define USUAL_ASYMMETRY 0.07
#define SPARSITY_PULL 1

/* A weight's usual speed, a second. Faster changes are resisted less and less, so that they stay sharp. */
#define USUAL_SPEED 0.15

/* Beyond this many times that speed, as in a blink, the resistance fades away altogether. */
#define SNAP 50

/* No marker is tracked better than this, in millimetres; and before anything is learnt, all are taken to be this bad.
 */
#define LEAST_NOISE 0.05f
#define FIRST_NOISE 1.0f

/* Enough frames to learn the markers' constants from, and the rounds in which they settle. */
#define CALIBRATION_FRAMES 200
#define CALIBRATION_ROUNDS 4

/* A frame's first steps forgive misses of so many millimetres, until the expression has been found. */
static const float leeways[] = {8, 2, 0};

#define SMOOTHING_SWEEPS 8
#define FRAMES_PER_TASK 64

/* A Gaussian error along one axis is 0.65 of its median length in space, and the fit hides about a third of it. */
#define NOISE_PER_MISS 1.0f

typedef struct {
    const MienTake *take;
    const MienMocapOptions *options;
    MienMarkerRig *markers;
    MienFrameModel model;
    MienFrame *frames;
    int stride;           /* between the frames that are being solved */
    gboolean with_scale;  /* whether each of them finds its own scale */
    gboolean moves_rest;  /* whether the markers' usual misses are taken for offsets yet */
    double scale;         /* from the take's unit to millimetres on the rig */
    const double *before; /* every frame's weights as the sweep began */
    gboolean backwards;
} Solver;

static int sample_count(const Solver *solver)
{
    return (solver->take->frame_count + solver->stride - 1) / solver->stride;
}

static void believe_in_rest(const Solver *solver, MienBelief belief)
{
    int n = solver->markers->shape_count;
    double tie = solver->options->symmetry / (USUAL_ASYMMETRY * USUAL_ASYMMETRY);
    memset(belief.normal, 0, (gsize)n * n * sizeof *belief.normal);
    for (int shape = 0; shape < n; shape++) {
        int twin = solver->markers->twins[shape];
        belief.normal[shape * n + shape] = 1 / (USUAL_WEIGHT * USUAL_WEIGHT) + (twin >= 0 ? tie : 0);
        if (twin >= 0)
            belief.normal[shape * n + twin] = -tie;
        belief.right[shape] = -SPARSITY_PULL * solver->options->sparsity;
    }
}

/* Solves frames each on its own, starting from the weights of the one before. */
static void solve_frames(int begin, int end, gpointer data)
{
    const Solver *solver = data;
    int n = solver->markers->shape_count;
    g_autofree double *normal = g_new(double, ((gsize)n * n)), *right = g_new(double, n);
    for (int sample = begin; sample < end; sample++) {
        MienFrame *frame = &solver->frames[sample * solver->stride];
        if (sample > begin && !frame->has_pose)
            memcpy(frame->weights, frame[-solver->stride].weights, n * sizeof *frame->weights);
        frame->to_rig = MIEN_TRANSFORM_IDENTITY;
        frame->to_rig.scale = solver->scale;
        mien_frame_place(frame, &solver->model, solver->with_scale);
        for (gsize step = 0; step < G_N_ELEMENTS(leeways); step++) {
            mien_frame_judge(frame, &solver->model, leeways[step]);
            believe_in_rest(solver, (MienBelief){normal, right});
            mien_frame_improve(frame, &solver->model, (MienBelief){normal, right}, solver->with_scale);
        }
    }
}

/* Moves a marker's place of rest by its usual miss, once that is asked for, and returns its median miss from there. */
static float settle_marker(Solver *solver, int marker)
{
    g_autofree MienVec3 *misses = g_new(MienVec3, sample_count(solver));
    g_autofree float *values = g_new(float, sample_count(solver));
    int count = 0;
    for (int frame = 0; frame < solver->take->frame_count; frame += solver->stride)
        if (solver->frames[frame].has_pose && !isnan(solver->frames[frame].seen[marker].x))
            misses[count++] = solver->frames[frame].misses[marker];
    MienVec3 usual = {0};
    for (int axis = 0; solver->moves_rest && axis < 3; axis++) {
        for (int i = 0; i < count; i++)
            values[i] = ((float *)&misses[i])[axis];
        ((float *)&usual)[axis] = mien_median(values, count);
    }
    solver->markers->rest[marker] = mien_add(solver->markers->rest[marker], usual);
    for (int i = 0; i < count; i++)
        values[i] = mien_distance(misses[i], usual);
    return count > 0 ? mien_median(values, count) : FIRST_NOISE;
}

static void learn_noise(Solver *solver)
{
    int count = solver->markers->count;
    g_autofree float *reordered = g_new(float, count);
    for (int marker = 0; marker < count; marker++)
        reordered[marker] = solver->model.noise[marker] = NOISE_PER_MISS * settle_marker(solver, marker);
    /* A marker that a shape has to itself is fitted closely however noisy it is, so none counts as better than most. */
    float usual = fmaxf(mien_median(reordered, count), LEAST_NOISE);
    for (int marker = 0; marker < count; marker++)
        solver->model.noise[marker] = fmaxf(solver->model.noise[marker], usual);
    mien_frame_model_update(&solver->model);
}

static gboolean learn_scale(Solver *solver, GError **error)
{
    g_autofree float *scales = g_new(float, sample_count(solver));
    int count = 0;
    for (int frame = 0; frame < solver->take->frame_count; frame += solver->stride)
        if (solver->frames[frame].has_pose)
            scales[count++] = (float)solver->frames[frame].to_rig.scale;
    solver->scale = count > 0 ? mien_median(scales, count) : 1;
    return count > 0 || mien_fail(error, MIEN_ERROR_INPUT,
                                  _("The take never shows three markers that are not in a line. Check its labelling."));
}

static gboolean calibrate(Solver *solver, MienProgress *progress, GError **error)
{
    for (int marker = 0; marker < solver->markers->count; marker++)
        solver->model.noise[marker] = FIRST_NOISE;
    mien_frame_model_update(&solver->model);
    solver->with_scale = TRUE;
    solver->stride = MAX(solver->take->frame_count / CALIBRATION_FRAMES, 1);
    for (int round = 0; round < CALIBRATION_ROUNDS; round++) {
        /* Only once the noise is known: before that, the pull of the beliefs would be taken for an offset. */
        solver->moves_rest = round == CALIBRATION_ROUNDS - 1;
        mien_parallel_for(sample_count(solver), FRAMES_PER_TASK, solve_frames, solver);
        if (!learn_scale(solver, error) || !mien_progress_step(progress, 0, error))
            return FALSE;
        learn_noise(solver);
    }
    solver->with_scale = FALSE;
    solver->stride = 1;
    return TRUE;
}

/* Ties a frame's weights to a neighbour's, as a spring that softens the further it is stretched. */
static void believe_in_neighbour(const Solver *solver, int frame, int other, const double *others, MienBelief belief)
{
    int n = solver->markers->shape_count;
    double usual = USUAL_SPEED * fabs(solver->take->times[other] - solver->take->times[frame]);
    for (int shape = 0; shape < n; shape++) {
        double change = (solver->before[(gsize)frame * n + shape] - solver->before[(gsize)other * n + shape]) / usual;
        double stiffness = solver->options->smoothing / (usual * usual * sqrt(1 + change * change));
        stiffness /= 1 + change * change / (SNAP * SNAP);
        belief.normal[shape * n + shape] += stiffness;
        belief.right[shape] += stiffness * others[shape];
    }
}

/* A neighbour in another task's range is read as it was before the sweep, so threads never meet. Markers are
 * not judged again: the lag of a smoothed blink would be taken for a spike. */
static void smooth_frames(int begin, int end, gpointer data)
{
    const Solver *solver = data;
    int n = solver->markers->shape_count;
    g_autofree double *normal = g_new(double, ((gsize)n * n)), *right = g_new(double, n);
    MienBelief belief = {normal, right};
    for (int i = begin; i < end; i++) {
        int frame = solver->backwards ? begin + end - 1 - i : i;
        believe_in_rest(solver, belief);
        for (int other = frame - 1; other <= frame + 1; other += 2) {
            if (other >= begin && other < end)
                believe_in_neighbour(solver, frame, other, solver->frames[other].weights, belief);
            else if (other >= 0 && other < solver->take->frame_count)
                believe_in_neighbour(solver, frame, other, solver->before + (gsize)other * n, belief);
        }
        mien_frame_improve(&solver->frames[frame], &solver->model, belief, FALSE);
    }
}

static gboolean solve_take(Solver *solver, MienProgress *progress, GError **error)
{
    int frame_count = solver->take->frame_count;
    mien_parallel_for(frame_count, FRAMES_PER_TASK, solve_frames, solver);
    for (int sweep = 0; sweep < SMOOTHING_SWEEPS && solver->options->smoothing > 0; sweep++) {
        if (!mien_progress_step(progress, (sweep + 1.0) / (SMOOTHING_SWEEPS + 1), error))
            return FALSE;
        g_autofree double *before =
            g_memdup2(solver->frames[0].weights, (gsize)frame_count * solver->markers->shape_count * sizeof *before);
        solver->before = before;
        solver->backwards = sweep % 2 == 1;
        mien_parallel_for(frame_count, FRAMES_PER_TASK, smooth_frames, solver);
    }
    return TRUE;
}

static void report(const Solver *solver, MienProgress *progress)
{
    double sum = 0;
    gint64 seen = 0, spikes = 0;
    int lost = 0;
    for (const MienFrame *frame = solver->frames; frame < solver->frames + solver->take->frame_count; frame++) {
        lost += !frame->has_pose;
        for (int marker = 0; frame->has_pose && marker < solver->markers->count; marker++)
            if (!isnan(frame->seen[marker].x)) {
                seen++;
                spikes += frame->trust[marker] == 0;
                sum += frame->trust[marker] > 0 ? mien_length(frame->misses[marker]) : 0;
            }
    }
    mien_progress_figure(progress, "marker_error_mm", sum / (double)MAX(seen - spikes, 1));
    mien_progress_figure(progress, "ignored_markers_percent", 100.0 * (double)spikes / (double)MAX(seen, 1));
    if (lost > 0)
        mien_progress_warn(progress,
                           ngettext("%d frame shows too few markers, and follows the frames around it.",
                                    "%d frames show too few markers, and follow the frames around them.", lost),
                           lost);
}

static MienTake *gather_result(const Solver *solver, const MienRig *rig)
{
    const MienTake *take = solver->take;
    MienTake *result =
        mien_take_new(take->frame_count, take->marker_count, take->marker_names, rig->shape_count, rig->shape_names);
    memcpy(result->times, take->times, take->frame_count * sizeof *take->times);
    result->millimetres = solver->markers->millimetres;
    result->head = g_new(MienHeadPose, take->frame_count);
    const MienFrame *first = solver->frames;
    while (!first->has_pose)
        first++;
    const MienFrame *posed = first;
    for (int frame = 0; frame < take->frame_count; frame++) {
        posed = solver->frames[frame].has_pose ? &solver->frames[frame] : posed;
        MienTransform to_take = mien_transform_invert(&posed->to_rig);
        MienTransform head = mien_transform_then(&to_take, &first->to_rig);
        result->head[frame] = (MienHeadPose){
            mien_transform_quaternion(&head),
            mien_scale(mien_transform_point(&head, (MienVec3){0}), 1 / result->millimetres),
        };
        for (int shape = 0; shape < rig->shape_count; shape++)
            mien_take_weights(result, frame)[shape] = (float)solver->frames[frame].weights[shape];
        for (int marker = 0; marker < take->marker_count; marker++)
            mien_take_markers(result, frame)[marker] = mien_scale(
                mien_transform_point(&first->to_rig, mien_take_markers(take, frame)[marker]), 1 / result->millimetres);
    }
    return result;
}

MienTake *mien_mocap_solve(const MienRig *rig, const MienTake *take, const MienMocapOptions *options,
                           MienProgress *progress, GError **error)
{
    g_autoptr(MienMarkerRig) markers = mien_marker_rig_new(rig, take, progress, error);
    if (!markers)
        return NULL;
    gsize count = markers->count, n = rig->shape_count, frame_count = take->frame_count;
    g_autofree MienFrame *frames = g_new(MienFrame, frame_count);
    g_autofree MienVec3 *seen = g_new(MienVec3, frame_count * count), *misses = g_new(MienVec3, frame_count * count);
    g_autofree float *trust = g_new(float, (frame_count * count)), *noise = g_new(float, count);
    g_autofree double *weights = g_new0(double, (frame_count * n)), *gram = g_new(double, (n * n));
    for (gsize frame = 0; frame < frame_count; frame++) {
        for (gsize marker = 0; marker < count; marker++)
            seen[frame * count + marker] = mien_take_markers(take, (int)frame)[markers->in_take[marker]];
        frames[frame] = (MienFrame){seen + frame * count, .trust = trust + frame * count,
                                    .misses = misses + frame * count, .weights = weights + frame * n};
    }
    Solver solver = {take, options, markers, {markers, options->heaviest, noise, gram}, frames, .scale = 1};
    if (!calibrate(&solver, progress, error) || !solve_take(&solver, progress, error))
        return NULL;
    report(&solver, progress);
    return gather_result(&solver, rig);
}
