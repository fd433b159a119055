/* Principal pivoting: guess which shares lie at a bound, solve for the others, and change the guesses that turn out
 * wrong. From one frame to the next few do, so one or two rounds are usual.
 * SPDX-License-Identifier: MIT */
#include "mien-shares.h"

#include <math.h>

enum { AT_ZERO, BETWEEN, AT_ONE };

/* Rounding must not make a share go in and out for ever. */
#define TOLERANCE 1e-9

/* Changing every wrong guess at once is quick, but can cycle. Changing only the first cannot. */
#define BOLD_ROUNDS 6
#define ROUNDS_PER_SHARE 20

size_t mien_shares_work(size_t count)
{
    return count * (count + 1);
}

static double slope_at(const MienShares *problem, const double *shares, size_t row)
{
    double slope = -problem->pull[row];
    for (size_t i = 0; i < problem->count; i++)
        slope += problem->products[row * problem->count + i] * shares[i];
    return slope;
}

/* Gaussian elimination on the upper half of `size` rows, each with its right side last. The answer takes that place. */
static void eliminate(double *rows, size_t size)
{
    size_t width = size + 1;
    for (size_t i = 0; i < size; i++) {
        double *pivot = rows + i * width;
        pivot[i] = fmax(pivot[i], 1e-300);
        for (size_t below = i + 1; below < size; below++) {
            double factor = pivot[below] / pivot[i];
            for (size_t column = below; column < width; column++)
                rows[below * width + column] -= factor * pivot[column];
        }
    }
    for (size_t i = size; i-- > 0;) {
        double *row = rows + i * width;
        for (size_t column = i + 1; column < size; column++)
            row[size] -= row[column] * rows[column * width + size];
        row[size] /= row[i];
    }
}

static void solve_between(const MienShares *problem, double *work, double *shares)
{
    size_t count = problem->count, size = 0;
    for (size_t i = 0; i < count; i++) {
        shares[i] = problem->bounds[i] == AT_ONE;
        size += problem->bounds[i] == BETWEEN;
    }
    double *next = work;
    for (size_t i = 0; i < count; i++) {
        if (problem->bounds[i] != BETWEEN)
            continue;
        for (size_t j = 0; j < count; j++)
            if (problem->bounds[j] == BETWEEN)
                *next++ = problem->products[i * count + j];
        *next++ = -slope_at(problem, shares, i);
    }
    eliminate(work, size);
    for (size_t i = 0, row = 0; i < count; i++)
        if (problem->bounds[i] == BETWEEN)
            shares[i] = work[row++ * (size + 1) + size];
}

static int better_bound(const MienShares *problem, const double *shares, size_t i)
{
    if (problem->bounds[i] == BETWEEN)
        return shares[i] < -TOLERANCE ? AT_ZERO : shares[i] > 1 + TOLERANCE ? AT_ONE : BETWEEN;
    double inwards = problem->bounds[i] == AT_ZERO ? -slope_at(problem, shares, i) : slope_at(problem, shares, i);
    return inwards > TOLERANCE * problem->products[i * problem->count + i] ? BETWEEN : problem->bounds[i];
}

void mien_shares_solve(const MienShares *problem, double *work, double *shares)
{
    size_t fewest = problem->count + 1, patience = BOLD_ROUNDS;
    for (size_t round = 0; round < ROUNDS_PER_SHARE * problem->count && fewest > 0; round++) {
        solve_between(problem, work, shares);
        size_t wrong = 0;
        for (size_t i = 0; i < problem->count; i++) {
            int bound = better_bound(problem, shares, i);
            if (bound != problem->bounds[i] && (wrong++ == 0 || patience > 0))
                problem->bounds[i] = (signed char)bound;
        }
        patience = wrong < fewest ? BOLD_ROUNDS : patience - (patience > 0);
        fewest = wrong < fewest ? wrong : fewest;
    }
    for (size_t i = 0; i < problem->count; i++)
        shares[i] = fmin(fmax(shares[i], 0), 1);
}
