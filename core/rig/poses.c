/* The weights that each expression was really performed with. */
#include "core/base/bounded.h"
#include "core/base/parallel.h"
#include "core/rig/fitting.h"
#include "core/rig/samples.h"

#include <cblas.h>

/* What wrapping leaves at a vertex that does not move. */
#define NOISE_MM 0.2f

/* Neighbouring vertices err together: a face holds about this many independent measurements. */
#define INDEPENDENT_SAMPLES 100.0f

/* An actor performs a weight to within about this share of what was asked. */
#define PERFORMANCE_SPREAD 0.03

/* Each shape that an expression uses costs SPARSITY · (log odds)² · log(weight + FAINT_WEIGHT). */
#define SPARSITY 2.5
#define FAINT_WEIGHT 0.08
#define LEAST_ODDS 0.3
#define SPARSE_ROUNDS 8

/* The better the rig can fit a frame, the fainter the shapes that are believed, down to this share of the cost. */
#define LEAST_MISFIT 0.01

/* Correctives make the rig nonlinear in its weights, so it is made linear this many times, with slopes over this step.
 */
#define CORRECTIVE_ROUNDS 3
#define SLOPE_STEP 0.02f

#define FRAMES_IN_A_RANGE 4

typedef struct {
    const MienRig *rig;
    const MienSequence *sequence;
    MienTake *poses;
    MienProgress *progress;
    const MienTake *asked;
    int length;                           /* the number of samples */
    const MienVec3 *targets, *components; /* at the samples */
    const float *seen;
    float noise;
} Posing;

/* Minimise ½ wᵀ·normal·w − rightᵀ·w + ½ square, with each weight w within its bounds. */
typedef struct {
    int count;
    double *normal, *right;
    MienRange *bounds;
    double square;
} Problem;

static void problem_clear(Problem *problem)
{
    g_free(problem->normal);
    g_free(problem->right);
    g_free(problem->bounds);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Problem, problem_clear)

MienTake *mien_fit_first_poses(const MienRig *rig, const MienSequence *sequence)
{
    const MienTake *frames = sequence->frames, *asked = sequence->asked;
    MienTake *poses = mien_take_new(frames->frame_count, 0, NULL, rig->shape_count, rig->shape_names);
    memcpy(poses->times, frames->times, frames->frame_count * sizeof *frames->times);
    poses->head = g_memdup2(frames->head, frames->frame_count * sizeof *frames->head);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        int channel = mien_names_find(asked->channel_names, asked->channel_count, rig->shape_names[shape]);
        for (int frame = 1; channel >= 0 && frame < frames->frame_count; frame++)
            mien_take_weights(poses, frame)[shape] = mien_take_weights(asked, frame)[channel];
    }
    return poses;
}

/* Near `pose`, the correctives act as part of their drivers' columns, and a constant that comes off the last column. */
static void add_correctives(const Posing *posing, const float *pose, MienVec3 *columns)
{
    const MienRig *rig = posing->rig;
    g_autofree float *moved = g_memdup2(pose, rig->shape_count * sizeof *pose);
    for (int index = 0; index < rig->corrective_count; index++) {
        const MienVec3 *field = posing->targets + (gsize)(rig->shape_count + index) * posing->length;
        float constant = mien_rig_corrective_weight(rig, index, pose);
        for (int i = 0; i < rig->correctives[index].driver_count; i++) {
            int driver = rig->correctives[index].drivers[i];
            float low = MAX(pose[driver] - SLOPE_STEP, rig->ranges[driver].low), high = low + 2 * SLOPE_STEP;
            moved[driver] = high;
            float slope = mien_rig_corrective_weight(rig, index, moved);
            moved[driver] = low;
            slope = (slope - mien_rig_corrective_weight(rig, index, moved)) / (high - low);
            moved[driver] = pose[driver];
            mien_fields_add(field, posing->length, 1, &slope, 1, columns + (gsize)driver * posing->length);
            constant -= slope * pose[driver];
        }
        mien_fields_add(field, posing->length, 1, &constant, -1, columns + (gsize)rig->shape_count * posing->length);
    }
}

/* `columns` has room for a field for each shape, and one for the frame. A vertex tells most where little is expected of
 * it, since the error of a shape grows with its size. */
static Problem build_problem(const Posing *posing, int frame, gboolean with_correctives, MienVec3 *columns)
{
    int count = posing->rig->shape_count, length = posing->length, size = count + 1;
    MienVec3 *wanted = columns + (gsize)count * length;
    memcpy(columns, posing->targets, (gsize)count * length * sizeof *columns);
    memset(wanted, 0, length * sizeof *wanted);
    mien_fields_add(posing->components, length, posing->sequence->components.shape_count,
                    mien_take_weights(posing->sequence->frames, frame), 1, wanted);
    g_autofree float *roots = g_new(float, 3 * length);
    float spread = (float)MIEN_STYLE_SPREAD;
    for (int i = 0; i < length; i++) {
        float variance = posing->noise * posing->noise + spread * spread * mien_dot(wanted[i], wanted[i]);
        roots[3 * i] = roots[3 * i + 1] = roots[3 * i + 2] =
            sqrtf(posing->seen[i] / variance * INDEPENDENT_SAMPLES / length);
    }
    if (with_correctives)
        add_correctives(posing, mien_take_weights(posing->poses, frame), columns);
    for (int column = 0; column < size; column++) {
        float *values = (float *)(columns + (gsize)column * length);
        for (int i = 0; i < 3 * length; i++)
            values[i] *= roots[i];
    }
    g_autofree float *products = g_new0(float, (size * size));
    cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, size, 3 * length, 1, (float *)columns, 3 * length, 0, products,
                size);
    Problem problem = {count, g_new(double, (count * count)), g_new(double, count),
                       g_memdup2(posing->rig->ranges, count * sizeof(MienRange)), products[size * size - 1]};
    for (int a = 0; a < count; a++) {
        problem.right[a] = products[count * size + a];
        for (int b = 0; b < count; b++)
            problem.normal[a * count + b] = products[MAX(a, b) * size + MIN(a, b)];
    }
    return problem;
}

/* Each weight is solved as a share of the way between its bounds. `weights` comes in as the first guess. */
static void solve(const Problem *problem, const double *right, float *weights)
{
    const MienRange *bounds = problem->bounds;
    g_autofree int *shapes = g_new(int, problem->count);
    int count = 0;
    for (int shape = 0; shape < problem->count; shape++)
        if (bounds[shape].high > bounds[shape].low)
            shapes[count++] = shape;
        else
            weights[shape] = bounds[shape].low;
    g_autofree double *normal = g_new(double, (count * count)), *pull = g_new(double, count);
    g_autofree double *shares = g_new(double, count);
    for (int i = 0; i < count; i++) {
        const double *row = problem->normal + shapes[i] * problem->count;
        double span = bounds[shapes[i]].high - bounds[shapes[i]].low;
        shares[i] = (weights[shapes[i]] - bounds[shapes[i]].low) / span;
        pull[i] = span * right[shapes[i]];
        for (int shape = 0; shape < problem->count; shape++)
            pull[i] -= span * row[shape] * bounds[shape].low;
        for (int j = 0; j < count; j++)
            normal[i * count + j] = span * row[shapes[j]] * (bounds[shapes[j]].high - bounds[shapes[j]].low);
    }
    if (count > 0)
        mien_bounded_solve(count, normal, pull, 1, shares);
    for (int i = 0; i < count; i++)
        weights[shapes[i]] =
            (float)(bounds[shapes[i]].low + shares[i] * (bounds[shapes[i]].high - bounds[shapes[i]].low));
}

/* Holds each weight near `centres`, by a spread that is a share of it; a centre of 0 stays 0. */
static void solve_near(Problem *problem, const float *centres, double spread, float *weights)
{
    for (int shape = 0; shape < problem->count; shape++) {
        float centre = centres[shape];
        double stiffness = centre != 0 ? 1 / pow(spread * MAX(fabsf(centre), 1e-3), 2) : 0;
        MienRange *bounds = &problem->bounds[shape];
        *bounds = (MienRange){centre < 0 ? MIN(bounds->low, centre) : 0, centre > 0 ? MAX(bounds->high, centre) : 0};
        problem->normal[shape * problem->count + shape] += stiffness;
        problem->right[shape] += stiffness * centre;
    }
    solve(problem, problem->right, weights);
}

/* What `weights` miss, as a share of the variance that was expected. */
static double measure_misfit(const Problem *problem, const float *weights)
{
    double square = problem->square;
    for (int a = 0; a < problem->count; a++) {
        square -= 2 * problem->right[a] * weights[a];
        for (int b = 0; b < problem->count; b++)
            square += weights[a] * problem->normal[a * problem->count + b] * weights[b];
    }
    return CLAMP(square / INDEPENDENT_SAMPLES, LEAST_MISFIT, 1);
}

/* The log of the odds that a shape is at rest: high in a held pose, and low in a frame of speech, which uses many. */
static double odds_against_use(const float *weights, int count)
{
    int used = 0;
    for (int shape = 0; shape < count; shape++)
        used += fabsf(weights[shape]) > FAINT_WEIGHT;
    return MAX(log((count - used + 1.0) / (used + 1.0)), LEAST_ODDS);
}

static void solve_sparse(Problem *problem, float *weights)
{
    int count = problem->count;
    g_autofree double *charged = g_new(double, count);
    g_autofree float *kept = g_new(float, count);
    for (int shape = 0; shape < count; shape++)
        problem->normal[shape * count + shape] += LEAST_MISFIT;
    /* A shape that goes both ways keeps to the side of 0 that it takes freely, where its charge is smooth. */
    solve(problem, problem->right, weights);
    double misfit = measure_misfit(problem, weights);
    for (int shape = 0; shape < count; shape++) {
        problem->normal[shape * count + shape] += misfit;
        MienRange *bounds = &problem->bounds[shape];
        *bounds = weights[shape] < 0 ? (MienRange){bounds->low, 0} : (MienRange){0, bounds->high};
    }
    for (int round = 0; round < SPARSE_ROUNDS; round++) {
        double cost = misfit * SPARSITY * pow(odds_against_use(weights, count), 2);
        for (int shape = 0; shape < count; shape++) {
            double charge = cost / ((round > 0 ? fabsf(weights[shape]) : 0.5) + FAINT_WEIGHT);
            charged[shape] = problem->right[shape] - (problem->bounds[shape].low < 0 ? -charge : charge);
        }
        solve(problem, charged, weights);
    }
    /* The charge only chooses the shapes; it should not shrink them. */
    for (int shape = 0; shape < count; shape++)
        kept[shape] = fabsf(weights[shape]) > sqrt(misfit) * FAINT_WEIGHT ? weights[shape] : 0;
    solve_near(problem, kept, 1 / sqrt(misfit), weights);
}

static void fit_frames(int begin, int end, gpointer data)
{
    const Posing *posing = data;
    const MienRig *rig = posing->rig;
    g_autofree MienVec3 *columns = g_new(MienVec3, ((gsize)(rig->shape_count + 1) * posing->length));
    int rounds = rig->corrective_count > 0 ? CORRECTIVE_ROUNDS : 1;
    for (int frame = MAX(begin, 1); frame < end && !mien_progress_cancelled(posing->progress); frame++) {
        float *pose = mien_take_weights(posing->poses, frame);
        for (int round = 0; round < rounds; round++) {
            /* At rest, an in-between's slope says little about where its shape is going. */
            g_auto(Problem) problem = build_problem(posing, frame, cblas_sasum(rig->shape_count, pose, 1) > 0, columns);
            if (posing->sequence->labelled[frame])
                solve_near(&problem, mien_take_weights(posing->asked, frame), PERFORMANCE_SPREAD, pose);
            else
                solve_sparse(&problem, pose);
        }
    }
}

gboolean mien_fit_poses(const MienRig *rig, const MienSequence *sequence, MienTake *poses, MienProgress *progress,
                        GError **error)
{
    int vertex_count = rig->neutral.topology->vertex_count;
    g_autoptr(GArray) samples = mien_samples_choose(rig, MIEN_MOVING_MM);
    g_autoptr(MienTake) asked = mien_fit_first_poses(rig, sequence);
    g_autofree MienVec3 *targets = mien_samples_gather(samples, rig->offsets, vertex_count, mien_rig_target_count(rig));
    g_autofree MienVec3 *components =
        mien_samples_gather(samples, sequence->components.offsets, vertex_count, sequence->components.shape_count);
    g_autofree float *seen = g_new(float, samples->len);
    for (guint i = 0; i < samples->len; i++)
        seen[i] = sequence->seen[g_array_index(samples, int, i)];
    Posing posing = {rig,     sequence,
                     poses,   progress,
                     asked,   (int)samples->len,
                     targets, components,
                     seen,    NOISE_MM / mien_mesh_millimetres(&rig->neutral)};
    if (samples->len > 0)
        mien_parallel_for(poses->frame_count, FRAMES_IN_A_RANGE, fit_frames, &posing);
    return mien_progress_step(progress, 0, error);
}
