/* Smoothing over time. Each weight is tied to its neighbours in time by springs that soften the further they are
 * stretched, so noise is pulled flat while a blink or a lip closure is left as the markers have it. Starting from each
 * frame's exact solve, the weights then settle one by one, within their bounds. */
#include "core/mocap/solver.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"

/* A weight's usual speed, a second. Faster changes are resisted less and less, so that they stay sharp. */
#define USUAL_SPEED 0.15f

/* Beyond this many times that speed, as in a blink, the resistance fades away altogether. */
#define SNAP 50

#define SWEEPS 24

/* A task settles some frames on either side of its own too, so that no seam shows between tasks. */
#define FRAMES_PER_TASK 96
#define MARGIN 8

typedef struct {
    const MienSolver *solver;
    const double *before; /* every frame's weights as they were solved */
    double *lows, *highs;
    MienProgress *progress;
} Job;

/* Frames in a row. Each array has `n` numbers a frame, and `normals` n². */
typedef struct {
    const Job *job;
    int first, count, n;
    float *normals, *weights;
    float *descents; /* right − normal · weights */
    float *springs;  /* the stiffness between a frame and the one before; one more row, and 0 at both ends */
} Stretch;

static void gather(const Stretch *stretch)
{
    const MienSolver *solver = stretch->job->solver;
    gsize n = stretch->n;
    g_autofree double *normal = g_new(double, (n * n)), *right = g_new(double, n);
    for (gsize i = 0; i < (gsize)stretch->count; i++) {
        MienFrame frame = solver->frames[stretch->first + i];
        frame.weights = (double *)stretch->job->before + (stretch->first + i) * n;
        mien_solver_believe(solver, (MienBelief){normal, right});
        mien_frame_add_evidence(&frame, &solver->model, (MienBelief){normal, right}, FALSE);
        for (gsize row = 0; row < n; row++)
            for (gsize column = 0; column < n; column++) {
                stretch->normals[(i * n + row) * n + column] = (float)normal[row * n + column];
                right[column] -= normal[row * n + column] * frame.weights[row];
            }
        for (gsize shape = 0; shape < n; shape++) {
            stretch->weights[i * n + shape] = (float)frame.weights[shape];
            stretch->descents[i * n + shape] = (float)right[shape];
        }
    }
}

MIEN_VECTORISED static void tune_springs(const Stretch *stretch)
{
    const MienSolver *solver = stretch->job->solver;
    const double *times = solver->take->times + stretch->first;
    for (gsize i = 1, n = stretch->n; i < (gsize)stretch->count; i++) {
        float per_usual = 1 / fmaxf(USUAL_SPEED * (float)(times[i] - times[i - 1]), 1e-6f);
        float stiffest = solver->options->smoothing * per_usual * per_usual;
        const float *now = stretch->weights + i * n, *earlier = now - n;
        float *restrict springs = stretch->springs + i * n;
        for (gsize shape = 0; shape < n; shape++) {
            float change = (now[shape] - earlier[shape]) * per_usual, square = change * change;
            springs[shape] = stiffest / (sqrtf(1 + square) * (1 + square * (1.0f / (SNAP * SNAP))));
        }
    }
}

MIEN_VECTORISED static void settle_frame(const Stretch *stretch, int frame)
{
    gsize n = stretch->n;
    float *weights = stretch->weights + frame * n, *restrict descents = stretch->descents + frame * n;
    const float *earlier = frame > 0 ? weights - n : weights,
                *later = frame + 1 < stretch->count ? weights + n : weights;
    const float *back = stretch->springs + frame * n, *on = back + n;
    for (gsize shape = 0; shape < n; shape++) {
        const float *row = stretch->normals + (frame * n + shape) * n;
        float now = weights[shape];
        float pull = descents[shape] + back[shape] * (earlier[shape] - now) + on[shape] * (later[shape] - now);
        weights[shape] = mien_clamp(now + pull / (row[shape] + back[shape] + on[shape]),
                                    (float)stretch->job->lows[shape], (float)stretch->job->highs[shape]);
        float step = weights[shape] - now;
        for (gsize other = 0; step != 0 && other < n; other++)
            descents[other] -= step * row[other];
    }
}

static void smooth_frames(int begin, int end, gpointer data)
{
    const Job *job = data;
    if (mien_progress_cancelled(job->progress))
        return;
    int first = MAX(begin - MARGIN, 0), count = MIN(end + MARGIN, job->solver->count) - first;
    gsize n = job->solver->markers->shape_count;
    g_autofree float *normals = g_new(float, (count * n * n)), *weights = g_new(float, (count * n));
    g_autofree float *descents = g_new(float, (count * n)), *springs = g_new0(float, ((count + 1) * n));
    Stretch stretch = {job, first, count, (int)n, normals, weights, descents, springs};
    gather(&stretch);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        tune_springs(&stretch);
        for (int i = 0; i < count; i++)
            settle_frame(&stretch, sweep % 2 == 0 ? i : count - 1 - i);
    }
    for (int frame = begin; frame < end; frame++)
        for (gsize shape = 0; shape < n; shape++)
            job->solver->frames[frame].weights[shape] = weights[(frame - first) * n + shape];
}

static void measure_frames(int begin, int end, gpointer data)
{
    const MienSolver *solver = data;
    for (int frame = begin; frame < end; frame++)
        mien_frame_measure(&solver->frames[frame], &solver->model);
}

/* Markers are not judged again: the lag of a smoothed blink would be taken for a spike. */
gboolean mien_solver_smooth(MienSolver *solver, MienProgress *progress, GError **error)
{
    gsize n = solver->markers->shape_count;
    if (solver->options->smoothing == 0)
        return TRUE;
    g_autofree double *before = g_memdup2(solver->frames->weights, solver->count * n * sizeof *before);
    g_autofree double *lows = g_new(double, n), *highs = g_new(double, n);
    mien_frame_model_bounds(&solver->model, lows, highs);
    mien_parallel_for(solver->count, FRAMES_PER_TASK, smooth_frames, &(Job){solver, before, lows, highs, progress});
    mien_parallel_for(solver->count, FRAMES_PER_TASK, measure_frames, solver);
    return !mien_progress_cancelled(progress) || mien_fail_cancelled(error);
}
