/* Sparse symmetric positive definite systems, as least squares on a mesh gives them: build, factor, solve many times.
 *
 * Entries stay in the pattern once added, even as zeros. Factoring again after only values changed skips the
 * analysis. */
#pragma once

#include "core/base/error.h"

typedef struct MienSparse MienSparse;

/* A size × size matrix of zeros. */
MienSparse *mien_sparse_new(int size);
void mien_sparse_free(MienSparse *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSparse, mien_sparse_free)

/* Back to zeros, with the same pattern. */
void mien_sparse_zero(MienSparse *matrix);

/* Adds to the entry at (row, column), which is also the one at (column, row). */
void mien_sparse_add(MienSparse *matrix, int row, int column, double value);

/* Adds the normal equations of weight · (Σ coefficients[i] · x[unknowns[i]])². No unknown may be named twice. */
void mien_sparse_add_square(MienSparse *matrix, int count, const int *unknowns, const double *coefficients,
                            double weight);

/* Factors the matrix as it now stands. Fails if it is not positive definite. */
gboolean mien_sparse_factor(MienSparse *matrix, GError **error);

/* Replaces right-hand sides by solutions of the matrix as last factored. `values` has `size` rows of `columns` numbers,
 * row after row: an array of points is three columns. May be called from several threads at once. */
void mien_sparse_solve(const MienSparse *matrix, double *values, int columns);

/* CHOLMOD asks OpenMP for four threads of its own, whatever the pool is doing. Code that calls it directly stops that
 * with this, on the calling thread, before it factors. */
void mien_sparse_keep_serial(void);
