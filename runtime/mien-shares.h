/* Finds how much of each scanned expression a region shows. Games have no need to include it.
 * SPDX-License-Identifier: MIT */
#ifndef MIEN_SHARES_H
#define MIEN_SHARES_H

#include <stddef.h>

/* Minimise  s . products . s / 2  -  pull . s  with each share s from 0 to 1. */
typedef struct {
    size_t count;
    const double *products; /* count by count, symmetric and positive definite */
    const double *pull;
    signed char *bounds; /* which shares were at a bound last time, as a first guess; all zeros to begin with */
} MienShares;

/* How many doubles of work space `count` shares need. */
size_t mien_shares_work(size_t count);

void mien_shares_solve(const MienShares *problem, double *work, double *shares);

#endif
