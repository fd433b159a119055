#include "core/physical/solid/newton.h"

#include <cblas.h>
#include <math.h>

#define STEPS_PER_FACTOR 10
#define MOST_ROUNDS 40

/* A step of the load is not left with an element below this J. */
#define SOUND_RATIO 0.2

/* In tolerances: how far a step of the load may be left from its equilibrium, and how far from its factor a final
 * equilibrium may lie, for the factor to vouch that it is stable. */
#define ROUGH 40
#define NEAR 50

typedef struct {
    MienStatics *statics;
    MienSolid solid; /* with the weight of this step */
    int length;
    double energy, least_ratio, rounding;
    double *gradient, *direction, *trial, *trial_gradient, *factored_at;
    /* What BFGS remembers: steps, how the gradient changed over each, and the product of the two. */
    int remembered;
    double *steps, *changes, products[STEPS_PER_FACTOR];
} Search;

gboolean mien_newton_factor(MienStatics *statics, int first)
{
    static const double slacks[MIEN_FULL_CAUTION + 1] = {INFINITY, 0.3, 0.06, -1e-3};
    const int tries[] = {first, statics->caution, MAX(first, statics->caution) + 1, MIEN_FULL_CAUTION};
    statics->caution = -1;
    statics->is_factored = FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(tries) && !statics->is_factored; i++)
        if (tries[i] > statics->caution && tries[i] <= MIEN_FULL_CAUTION) {
            statics->factor_count++;
            statics->caution = tries[i];
            statics->is_factored =
                mien_stiffness_factor(statics->stiffness, &statics->solid, statics->displacements, slacks[tries[i]]);
        }
    return statics->is_factored;
}

static double longest(const Search *search, const double *field)
{
    return fabs(field[cblas_idamax(search->length, field, 1)]);
}

static double dot(const Search *search, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < search->length; i++)
        sum += a[i] * b[i];
    return sum;
}

static void add_scaled(const Search *search, double *sum, const double *field, double factor)
{
    for (int i = 0; i < search->length; i++)
        sum[i] += factor * field[i];
}

static double evaluate(Search *search, const double *displacements, double *gradient, double *least_ratio)
{
    double energy = mien_body_energy(search->statics->body, &search->solid, displacements, gradient, least_ratio);
    for (int i = 0; i < search->length; i++)
        gradient[i] = search->statics->held[i] ? 0 : gradient[i];
    return energy;
}

/* The two loops of limited-memory BFGS, round a solve with the factor. */
static void find_direction(Search *search)
{
    double shares[STEPS_PER_FACTOR], *direction = search->direction;
    gsize length = search->length;
    for (gsize i = 0; i < length; i++)
        direction[i] = -search->gradient[i];
    for (int k = search->remembered - 1; k >= 0; k--) {
        shares[k] = dot(search, search->steps + k * length, direction) / search->products[k];
        add_scaled(search, direction, search->changes + k * length, -shares[k]);
    }
    mien_stiffness_solve(search->statics->stiffness, direction, 1);
    for (int k = 0; k < search->remembered; k++) {
        double share = dot(search, search->changes + k * length, direction) / search->products[k];
        add_scaled(search, direction, search->steps + k * length, shares[k] - share);
    }
}

static double try_step(Search *search, double step, double *least_ratio)
{
    for (int i = 0; i < search->length; i++)
        search->trial[i] = search->statics->displacements[i] + step * search->direction[i];
    return evaluate(search, search->trial, search->trial_gradient, least_ratio);
}

static void accept_trial(Search *search)
{
    double *displacements = search->statics->displacements;
    double *step = search->steps + (gsize)search->remembered * search->length;
    double *change = search->changes + (gsize)search->remembered * search->length;
    for (int i = 0; i < search->length; i++) {
        step[i] = search->trial[i] - displacements[i];
        change[i] = search->trial_gradient[i] - search->gradient[i];
        displacements[i] = search->trial[i];
        search->gradient[i] = search->trial_gradient[i];
    }
    search->products[search->remembered] = dot(search, step, change);
    search->remembered += search->products[search->remembered] > 0;
}

/* Backtracks until the energy falls enough (Armijo), or strides on while the slope hardly eases, as it does when the
 * skin buckles. */
static gboolean search_line(Search *search)
{
    double slope = dot(search, search->gradient, search->direction), step = 1, least_ratio;
    gboolean may_stride = TRUE;
    for (int attempt = 0; attempt < 30; attempt++) {
        double energy = try_step(search, step, &least_ratio), rise = energy - search->energy;
        if (!(rise <= 1e-4 * step * slope + search->rounding)) {
            double parabola = -slope * step / (2 * (rise - slope * step));
            step *= parabola > 0.1 ? MIN(parabola, 0.5) : 0.1;
            may_stride = FALSE;
        } else if (may_stride && step < 100 && dot(search, search->trial_gradient, search->direction) < 0.7 * slope) {
            step *= 2.5;
        } else {
            search->energy = energy;
            search->least_ratio = least_ratio;
            accept_trial(search);
            return TRUE;
        }
    }
    return FALSE;
}

/* Whether the steps that one factor serves for got shorter than `tolerance`. */
static gboolean descend(Search *search, double tolerance)
{
    search->remembered = 0;
    for (int step = 0; step < STEPS_PER_FACTOR; step++) {
        find_direction(search);
        double length = longest(search, search->direction);
        if (!search_line(search))
            return length < tolerance;
        if (length < tolerance)
            return TRUE;
    }
    return FALSE;
}

/* An equilibrium whose stiffness is indefinite, such as a straight bar under too much thrust, is a saddle. Inverse
 * iteration finds the way that it buckles. */
static void leave_saddle(Search *search)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < search->length; i++)
        search->direction[i] = g_rand_double(random) - 0.5;
    for (int round = 0; round < 8; round++) {
        mien_stiffness_solve(search->statics->stiffness, search->direction, 1);
        cblas_dscal(search->length, 1 / longest(search, search->direction), search->direction, 1);
    }
    double best = 0, least = search->energy, least_ratio;
    for (int doubling = 0; doubling < 10; doubling++) {
        double step = ldexp(NEAR * search->statics->tolerance_mm, doubling);
        double energy = try_step(search, step, &least_ratio);
        best = energy < least ? step : best;
        least = MIN(least, energy);
    }
    search->energy = try_step(search, best, &search->least_ratio);
    search->remembered = 0;
    accept_trial(search);
}

/* The caution to try next. While the energy still falls steeply, less would only waste a factor. */
static int ease(const Search *search, double energy_before, gboolean has_slowed)
{
    double fall = (energy_before - search->energy) / fabs(search->energy);
    if (has_slowed || fall < 0.002)
        return 0;
    return MAX(search->statics->caution - (fall < 0.5), 0);
}

static MienSettling iterate(Search *search, gboolean is_final, MienProgress *progress)
{
    MienStatics *statics = search->statics;
    double tolerance = statics->tolerance_mm * (is_final ? 1 : ROUGH);
    search->energy = evaluate(search, statics->displacements, search->gradient, &search->least_ratio);
    double before = search->energy;
    /* The factor that there is often gets close enough for the next to be the last. */
    if (is_final && statics->is_factored)
        descend(search, NEAR * statics->tolerance_mm / 8);
    int caution = statics->is_factored ? ease(search, before, FALSE) : statics->caution;
    for (int round = 0; round < MOST_ROUNDS && isfinite(search->energy); round++) {
        if (mien_progress_cancelled(progress))
            return MIEN_SETTLING_CANCELLED;
        if (statics->factor_count >= statics->last_factor || !mien_newton_factor(statics, caution))
            break;
        memcpy(search->factored_at, statics->displacements, search->length * sizeof(double));
        before = search->energy;
        gboolean has_settled = descend(search, tolerance);
        add_scaled(search, search->factored_at, statics->displacements, -1);
        gboolean is_near = longest(search, search->factored_at) < NEAR * statics->tolerance_mm;
        if (has_settled && (is_final ? is_near && statics->caution == 0 : search->least_ratio > SOUND_RATIO))
            return MIEN_SETTLING_DONE;
        if (has_settled && is_near && caution == 0)
            leave_saddle(search);
        caution = ease(search, before, has_settled || is_near);
    }
    return MIEN_SETTLING_STUCK;
}

MienSettling mien_newton_settle(MienStatics *statics, gboolean is_final, MienProgress *progress)
{
    const MienBody *body = statics->body;
    gsize length = 3 * (gsize)body->node_count;
    g_autofree double *fields = g_new(double, (length * (5 + 2 * STEPS_PER_FACTOR)));
    Search search = {.statics = statics,
                     .solid = statics->solid,
                     .length = (int)length,
                     .gradient = fields,
                     .direction = fields + length,
                     .trial = fields + 2 * length,
                     .trial_gradient = fields + 3 * length,
                     .factored_at = fields + 4 * length,
                     .steps = fields + 5 * length,
                     .changes = fields + (5 + STEPS_PER_FACTOR) * length};
    for (int i = 0; i < 3; i++)
        search.solid.weight[i] *= statics->weight_share;
    for (int e = 0; e < body->element_count; e++) {
        double corners[4][3], slopes[4][3];
        mien_body_gather(body, e, (const double *)body->rest, 4, corners);
        search.rounding += 1e-14 * statics->solid.shear * mien_element_corner_slopes(corners, slopes);
    }
    MienSettling outcome = iterate(&search, is_final, progress);
    return outcome != MIEN_SETTLING_CANCELLED && search.least_ratio <= 0 ? MIEN_SETTLING_CRUSHED : outcome;
}
