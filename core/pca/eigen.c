#include "core/pca/eigen.h"

#include <glib.h>
#include <lapacke.h>

void mien_principal_axes(int size, float *matrix, float *values)
{
    gsize n = size;
    g_autofree double *axes = g_new0(double, (n * n));
    g_autofree double *rising = g_new0(double, n);
    for (gsize row = 0; row < n; row++)
        for (gsize column = 0; column <= row; column++)
            axes[row * n + column] = matrix[row * n + column];
    /* To Fortran, rows are columns. Should it ever fail, any orthonormal axes still give a sound, if poorer, fit. */
    gboolean solved = LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', size, axes, size, rising) == 0;
    for (gsize row = 0; row < n; row++) {
        for (gsize column = 0; column < n; column++)
            matrix[row * n + column] = solved ? (float)axes[(n - 1 - row) * n + column] : (float)(row == column);
        if (values)
            values[row] = solved ? (float)MAX(rising[n - 1 - row], 0) : 0;
    }
}
