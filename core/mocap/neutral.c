/* Choosing a performer's neutral frame. Shapes lead away from the neutral and not back, so from any other frame the rig
 * cannot reach some of the take: from an open mouth, it cannot close the lips. */
#include "core/mocap/solver.h"

#include "core/base/parallel.h"

/* So many frames are tried as the neutral, each against so many others. */
#define CANDIDATES 64
#define WITNESSES 24

/* In multiples of a marker's noise, squared: a greater miss counts as no worse. */
#define WORST_MISS 100

/* What each marker that a candidate lacks adds to its cost, as a share of the cost. */
#define HIDDEN_COST 0.05

/* Performers are asked to start at rest, so the first frame is taken unless another is clearly better. */
#define FIRST_FRAME_COST 0.85

typedef struct {
    const MienSolver *solver;
    int count;
    double *costs;
} Trial;

void mien_solver_place_markers(const MienSolver *solver, const MienFrame *frame, MienVec3 *places)
{
    mien_markers_pose(solver->markers, frame->weights, places);
    for (int marker = 0; marker < solver->markers->count; marker++)
        if (frame->trust[marker] > 0)
            places[marker] = mien_add(places[marker], frame->misses[marker]);
}

static const MienFrame *frame_of(const MienSolver *solver, int index, int count)
{
    return &solver->frames[(gint64)index * solver->count / count];
}

/* Twice the negative logarithm of how likely a frame is, once solved under `model`. */
static double cost_of(const MienSolver *solver, const MienFrameModel *model, const MienFrame *witness, double *weights)
{
    gsize n = solver->markers->shape_count;
    g_autofree double *normal = g_new(double, (n * n)), *right = g_new(double, n);
    g_autofree MienVec3 *misses = g_new(MienVec3, solver->markers->count);
    MienFrame frame = *witness;
    frame.weights = weights;
    frame.misses = misses;
    mien_solver_believe(solver, (MienBelief){normal, right});
    mien_frame_improve(&frame, model, (MienBelief){normal, right}, FALSE);
    double cost = 0;
    for (int marker = 0; marker < solver->markers->count; marker++)
        if (frame.trust[marker] > 0)
            cost += frame.trust[marker] * fmin(pow(mien_length(misses[marker]) / model->noise[marker], 2), WORST_MISS);
    mien_solver_believe(solver, (MienBelief){normal, right});
    for (gsize shape = 0; shape < n; shape++) {
        int twin = solver->markers->twins[shape];
        double pull =
            normal[shape * n + shape] * weights[shape] + (twin >= 0 ? normal[shape * n + twin] * weights[twin] : 0);
        cost += weights[shape] * (pull - 2 * right[shape]);
    }
    return cost;
}

static void try_candidates(int begin, int end, gpointer data)
{
    const Trial *trial = data;
    const MienSolver *solver = trial->solver;
    int witnesses = MIN(solver->count, WITNESSES);
    g_autofree MienVec3 *rest = g_new(MienVec3, solver->markers->count);
    g_autofree double *weights = g_new0(double, ((gsize)witnesses * solver->markers->shape_count));
    MienMarkerRig markers = *solver->markers;
    MienFrameModel model = solver->model;
    markers.rest = rest;
    model.markers = &markers;
    for (int i = begin; i < end; i++) {
        const MienFrame *candidate = frame_of(solver, i, trial->count);
        trial->costs[i] = candidate->has_pose ? 0 : INFINITY;
        if (!candidate->has_pose)
            continue;
        mien_solver_place_markers(solver, candidate, rest);
        for (int witness = 0; witness < witnesses; witness++)
            if (frame_of(solver, witness, witnesses)->has_pose)
                trial->costs[i] += cost_of(solver, &model, frame_of(solver, witness, witnesses),
                                           weights + (gsize)witness * markers.shape_count);
        int hidden = 0;
        for (int marker = 0; marker < markers.count; marker++)
            hidden += candidate->trust[marker] == 0;
        trial->costs[i] *= 1 + HIDDEN_COST * hidden;
        trial->costs[i] *= candidate->number == 0 ? FIRST_FRAME_COST : 1;
    }
}

const MienFrame *mien_solver_find_neutral(const MienSolver *solver)
{
    double costs[CANDIDATES];
    Trial trial = {solver, MIN(solver->count, CANDIDATES), costs};
    mien_parallel_for(trial.count, CANDIDATES / 4, try_candidates, &trial);
    const MienFrame *best = solver->frames;
    while (!best->has_pose && best + 1 < solver->frames + solver->count)
        best++;
    double least = INFINITY;
    for (int i = 0; i < trial.count; i++)
        if (costs[i] < least) {
            least = costs[i];
            best = frame_of(solver, i, trial.count);
        }
    return best;
}
