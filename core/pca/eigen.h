/* The principal axes of a symmetric matrix. */
#pragma once

/* Reads the lower triangle of `matrix`, which has `size` rows, and overwrites it with an axis in each row, the one of
 * the largest value first. `values` may be NULL. */
void mien_principal_axes(int size, float *matrix, float *values);
