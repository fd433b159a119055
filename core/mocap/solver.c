#include "core/mocap/solver.h"

#include "core/base/parallel.h"
#include "core/mocap/labels.h"

/* What is believed of a weight beforehand: its usual size, how far it usually is from its twin's, and the pull to 0
 * that keeps unneeded shapes off. */
#define USUAL_WEIGHT 0.3
#define USUAL_ASYMMETRY 0.07
#define SPARSITY_PULL 1

/* What the second miss of the six-channel split counts for, at a marker that is usually missed by a millimetre. */
#define USUAL_SPLIT 0.05

/* Before anything is learnt, all markers are taken to be this bad, in millimetres. */
#define FIRST_NOISE 1.0f

/* A frame's first steps forgive misses of so many millimetres, until the expression has been found. */
static const float leeways[] = {8, 2, 0};

#define FRAMES_PER_TASK 64

MienSolver *mien_solver_new(const MienTake *take, MienMarkerRig *markers, const MienMocapOptions *options,
                            int most_frames)
{
    gsize count = markers->count, n = markers->shape_count, frame_count = MIN(take->frame_count, most_frames);
    MienFrameModel model = {markers, options->heaviest, g_new(float, count), g_new(double, (n * n)),
                            options->split * USUAL_SPLIT};
    MienSolver *solver = g_new(MienSolver, 1);
    *solver = (MienSolver){
        take, options, markers, model, .scale = 1, .count = (int)frame_count, .frames = g_new(MienFrame, frame_count)};
    MienVec3 *seen = g_new(MienVec3, frame_count * count), *misses = g_new0(MienVec3, frame_count * count);
    float *trust = g_new0(float, (frame_count * count));
    double *weights = g_new0(double, (frame_count * n));
    for (gsize i = 0; i < frame_count; i++) {
        int number = (int)(i * take->frame_count / frame_count);
        for (gsize marker = 0; marker < count; marker++)
            seen[i * count + marker] = mien_take_markers(take, number)[markers->in_take[marker]];
        solver->frames[i] = (MienFrame){seen + i * count, .trust = trust + i * count, .misses = misses + i * count,
                                        .weights = weights + i * n, .number = number};
    }
    for (gsize marker = 0; marker < count; marker++)
        solver->model.noise[marker] = FIRST_NOISE;
    mien_frame_model_update(&solver->model);
    return solver;
}

void mien_solver_free(MienSolver *solver)
{
    g_free(solver->frames->seen);
    g_free(solver->frames->misses);
    g_free(solver->frames->trust);
    g_free(solver->frames->weights);
    g_free(solver->frames);
    g_free(solver->model.noise);
    g_free(solver->model.gram);
    g_free(solver);
}

void mien_solver_adopt(MienSolver *solver, const MienSolver *learnt)
{
    solver->scale = learnt->scale;
    memcpy(solver->model.noise, learnt->model.noise, solver->markers->count * sizeof *solver->model.noise);
    mien_frame_model_update(&solver->model);
}

void mien_solver_believe(const MienSolver *solver, MienBelief belief)
{
    gsize n = solver->markers->shape_count;
    double tie = solver->options->symmetry / (USUAL_ASYMMETRY * USUAL_ASYMMETRY);
    memset(belief.normal, 0, n * n * sizeof *belief.normal);
    for (gsize shape = 0; shape < n; shape++) {
        int twin = solver->markers->twins[shape];
        belief.normal[shape * n + shape] = 1 / (USUAL_WEIGHT * USUAL_WEIGHT) + (twin >= 0 ? tie : 0);
        if (twin >= 0)
            belief.normal[shape * n + twin] = -tie;
        /* On a shape that goes both ways, the pull would not stop at 0. */
        belief.right[shape] =
            solver->markers->rig->ranges[shape].low < 0 ? 0 : -SPARSITY_PULL * solver->options->sparsity;
    }
}

/* Returns whether any label was wrong. The frame then has a new pose. */
static gboolean repair_labels(const MienSolver *solver, MienFrame *frame)
{
    g_autofree MienVec3 *posed = g_new(MienVec3, solver->markers->count);
    mien_markers_pose(solver->markers, frame->weights, posed);
    int moved = mien_labels_repair(frame->seen, &frame->to_rig, posed, solver->markers->count);
    frame->relabelled += moved;
    if (moved > 0)
        mien_frame_place(frame, &solver->model, solver->with_scale);
    return moved > 0;
}

static void solve_frame(const MienSolver *solver, MienFrame *frame, MienBelief belief)
{
    frame->to_rig = MIEN_TRANSFORM_IDENTITY;
    frame->to_rig.scale = solver->scale;
    mien_frame_place(frame, &solver->model, solver->with_scale);
    /* Correctives bend the problem, so that one step does not solve it. */
    gboolean is_linear = solver->markers->rig->corrective_count == 0;
    for (gsize step = 0; step < G_N_ELEMENTS(leeways); step++) {
        gboolean was_repaired = frame->has_pose && repair_labels(solver, frame);
        mien_frame_judge(frame, &solver->model, was_repaired ? leeways[0] : leeways[step]);
        mien_solver_believe(solver, belief);
        mien_frame_improve(frame, &solver->model, belief, solver->with_scale);
        if (is_linear && mien_frame_is_clean(frame, &solver->model))
            break;
    }
}

typedef struct {
    const MienSolver *solver;
    MienProgress *progress;
} Job;

static void solve_frames(int begin, int end, gpointer data)
{
    const Job *job = data;
    gsize n = job->solver->markers->shape_count;
    g_autofree double *normal = g_new(double, (n * n)), *right = g_new(double, n);
    for (int i = begin; i < end && !mien_progress_cancelled(job->progress); i++) {
        MienFrame *frame = &job->solver->frames[i];
        if (i > begin && !frame->has_pose)
            memcpy(frame->weights, frame[-1].weights, n * sizeof *frame->weights);
        solve_frame(job->solver, frame, (MienBelief){normal, right});
    }
}

gboolean mien_solver_solve(MienSolver *solver, MienProgress *progress, GError **error)
{
    mien_parallel_for(solver->count, FRAMES_PER_TASK, solve_frames, &(Job){solver, progress});
    return !mien_progress_cancelled(progress) || mien_fail_cancelled(error);
}
