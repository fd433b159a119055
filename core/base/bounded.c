#include "core/base/bounded.h"

#include "core/base/cpu.h"

#include <math.h>

/* An unknown leaves its bound only if that would move it by more than this: rounding must not make the search cycle. */
#define LEAST_STEP 1e-9

/* Each unknown enters or leaves a bound a few times at most, unless the matrix is close to singular. */
#define ROUNDS_PER_UNKNOWN 8

typedef struct {
    int count;
    const double *normal, *right;
    const double *lows, *highs;
    double *x;
    int free_count;
    int *free;      /* the unknowns that are not held at a bound */
    double *factor; /* the Cholesky factor of their part of `normal`, with rows `count` apart */
    int factored;   /* how many of its rows are up to date */
    double *step;
} Problem;

static inline double dot(const double *a, const double *b, int count)
{
    /* Four sums, so that each addition need not wait for the one before. */
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static inline double descent(const Problem *problem, int unknown)
{
    return problem->right[unknown] - dot(problem->normal + unknown * problem->count, problem->x, problem->count);
}

/* A row of the factor depends only on the rows above it, so freeing an unknown costs one new row. */
MIEN_VECTORISED static void update_factor(Problem *problem)
{
    int count = problem->count;
    for (int i = problem->factored; i < problem->free_count; i++) {
        const double *source = problem->normal + problem->free[i] * count;
        double *row = problem->factor + i * count, diagonal = source[problem->free[i]];
        for (int j = 0; j < i; j++) {
            const double *above = problem->factor + j * count;
            row[j] = (source[problem->free[j]] - dot(row, above, j)) / above[j];
        }
        row[i] = sqrt(fmax(diagonal - dot(row, row, i), 1e-12 * diagonal + 1e-300));
    }
    problem->factored = problem->free_count;
}

/* The step to the minimum over the free unknowns. */
MIEN_VECTORISED static void find_step(Problem *problem)
{
    update_factor(problem);
    double *step = problem->step;
    for (int i = 0; i < problem->free_count; i++) {
        const double *row = problem->factor + i * problem->count;
        step[i] = (descent(problem, problem->free[i]) - dot(row, step, i)) / row[i];
    }
    for (int i = problem->free_count - 1; i >= 0; i--) {
        const double *row = problem->factor + i * problem->count;
        step[i] /= row[i];
        for (int j = 0; j < i; j++)
            step[j] -= row[j] * step[i];
    }
}

/* Takes an unknown's row out of the factor. Each row below then reaches one place past the diagonal, and a Givens turn
 * of two columns mends that: the square of the size in work, where factoring again would be its cube. */
static void hold(Problem *problem, int held)
{
    gsize count = problem->count;
    problem->factored = --problem->free_count;
    for (int i = held; i < problem->free_count; i++) {
        problem->free[i] = problem->free[i + 1];
        memcpy(problem->factor + i * count, problem->factor + (i + 1) * count, (i + 2) * sizeof(double));
    }
    for (int i = held; i < problem->free_count; i++) {
        double *pair = problem->factor + i * count + i, length = sqrt(pair[0] * pair[0] + pair[1] * pair[1]);
        double cosine = pair[0] / length, sine = pair[1] / length;
        for (int below = i; below < problem->free_count; below++, pair += count) {
            double first = cosine * pair[0] + sine * pair[1];
            pair[1] = cosine * pair[1] - sine * pair[0];
            pair[0] = first;
        }
    }
}

/* Goes along the step until a bound is in the way, and holds that unknown. Returns whether it went all the way. */
static gboolean take_step(Problem *problem)
{
    double share = 1;
    int blocked = -1;
    for (int i = 0; i < problem->free_count; i++) {
        int unknown = problem->free[i];
        double x = problem->x[unknown], step = problem->step[i];
        double room = step < 0 ? x - problem->lows[unknown] : problem->highs[unknown] - x;
        if (share * fabs(step) > room) {
            share = room / fabs(step);
            blocked = i;
        }
    }
    for (int i = 0; i < problem->free_count; i++) {
        int unknown = problem->free[i];
        problem->x[unknown] =
            CLAMP(problem->x[unknown] + share * problem->step[i], problem->lows[unknown], problem->highs[unknown]);
    }
    if (blocked < 0)
        return TRUE;
    problem->x[problem->free[blocked]] =
        (problem->step[blocked] < 0 ? problem->lows : problem->highs)[problem->free[blocked]];
    hold(problem, blocked);
    return FALSE;
}

/* Frees the held unknown that pulls hardest away from its bound. Returns FALSE if none does: x is the answer. */
MIEN_VECTORISED static gboolean free_one(Problem *problem)
{
    int best = -1;
    double furthest = LEAST_STEP;
    for (int unknown = 0; unknown < problem->count; unknown++) {
        gboolean can_fall = problem->x[unknown] > problem->lows[unknown];
        if (can_fall == (problem->x[unknown] < problem->highs[unknown]))
            continue;
        double move = descent(problem, unknown) / problem->normal[unknown * problem->count + unknown];
        double inwards = can_fall ? -move : move;
        if (inwards > furthest) {
            furthest = inwards;
            best = unknown;
        }
    }
    for (int i = 0; i < problem->free_count; i++)
        if (problem->free[i] == best)
            return FALSE;
    if (best >= 0)
        problem->free[problem->free_count++] = best;
    return best >= 0;
}

void mien_bounded_solve_within(int count, const double *normal, const double *right, const double *lows,
                               const double *highs, double *x)
{
    g_autofree int *free_unknowns = g_new(int, count);
    g_autofree double *factor = g_new(double, ((gsize)count * count)), *step = g_new(double, count);
    Problem problem = {count, normal, right, lows, highs, x, .free = free_unknowns, .factor = factor, .step = step};
    for (int unknown = 0; unknown < count; unknown++) {
        x[unknown] = CLAMP(x[unknown], lows[unknown], highs[unknown]);
        if (x[unknown] > lows[unknown] && x[unknown] < highs[unknown])
            problem.free[problem.free_count++] = unknown;
    }
    for (int round = 0; round < ROUNDS_PER_UNKNOWN * count; round++) {
        find_step(&problem);
        if (take_step(&problem) && !free_one(&problem))
            break;
    }
}

void mien_bounded_solve(int count, const double *normal, const double *right, double upper, double *x)
{
    g_autofree double *lows = g_new0(double, count), *highs = g_new(double, count);
    for (int unknown = 0; unknown < count; unknown++)
        highs[unknown] = upper;
    mien_bounded_solve_within(count, normal, right, lows, highs, x);
}
