#include "core/solve/sparse.h"

#include "core/base/cpu.h"

#include <dlfcn.h>
#include <suitesparse/cholmod.h>

typedef struct {
    int row;
    double value;
} Entry;

/* A column of the upper triangle, in the order in which its entries came. */
typedef struct {
    int count, capacity;
    Entry *entries;
} Column;

struct MienSparse {
    int size;
    gsize entry_count, analysed_count;
    Column *columns;
    cholmod_common common;
    cholmod_factor *analysis, *factor;
};

MienSparse *mien_sparse_new(int size)
{
    MienSparse *matrix = g_new0(MienSparse, 1);
    matrix->size = size;
    matrix->columns = g_new0(Column, size);
    cholmod_start(&matrix->common);
    matrix->common.print = 0;
    /* METIS draws on a random state shared by all threads, so its ordering, and with it the rounding, would vary. */
    matrix->common.nmethods = 1;
    matrix->common.method[0].ordering = CHOLMOD_AMD;
    /* Plain columns of L·Lᵀ, without padding zeros, are the quickest form to solve with. */
    matrix->common.final_asis = FALSE;
    matrix->common.final_super = FALSE;
    matrix->common.final_ll = TRUE;
    matrix->common.final_resymbol = TRUE;
    return matrix;
}

void mien_sparse_free(MienSparse *matrix)
{
    if (!matrix)
        return;
    for (int c = 0; c < matrix->size; c++)
        g_free(matrix->columns[c].entries);
    g_free(matrix->columns);
    cholmod_free_factor(&matrix->analysis, &matrix->common);
    cholmod_free_factor(&matrix->factor, &matrix->common);
    cholmod_finish(&matrix->common);
    g_free(matrix);
}

void mien_sparse_zero(MienSparse *matrix)
{
    for (int c = 0; c < matrix->size; c++)
        for (int i = 0; i < matrix->columns[c].count; i++)
            matrix->columns[c].entries[i].value = 0;
}

void mien_sparse_add(MienSparse *matrix, int row, int column, double value)
{
    Column *list = &matrix->columns[MAX(row, column)];
    row = MIN(row, column);
    for (int i = 0; i < list->count; i++) {
        if (list->entries[i].row == row) {
            list->entries[i].value += value;
            return;
        }
    }
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        list->entries = g_renew(Entry, list->entries, list->capacity);
    }
    list->entries[list->count++] = (Entry){row, value};
    matrix->entry_count++;
}

void mien_sparse_add_square(MienSparse *matrix, int count, const int *unknowns, const double *coefficients,
                            double weight)
{
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            mien_sparse_add(matrix, unknowns[i], unknowns[j], weight * coefficients[i] * coefficients[j]);
}

static cholmod_sparse *compress(MienSparse *matrix)
{
    cholmod_sparse *packed = cholmod_allocate_sparse(matrix->size, matrix->size, matrix->entry_count, FALSE, TRUE, 1,
                                                     CHOLMOD_REAL, &matrix->common);
    if (!packed)
        return NULL;
    int *starts = packed->p, *rows = packed->i, next = 0;
    double *values = packed->x;
    for (int c = 0; c < matrix->size; c++) {
        for (int i = 0; i < matrix->columns[c].count; i++, next++) {
            rows[next] = matrix->columns[c].entries[i].row;
            values[next] = matrix->columns[c].entries[i].value;
        }
        starts[c + 1] = next;
    }
    return packed;
}

void mien_sparse_keep_serial(void)
{
    void (*set_levels)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "omp_set_max_active_levels");
    if (set_levels)
        set_levels(0);
}

gboolean mien_sparse_factor(MienSparse *matrix, GError **error)
{
    cholmod_common *common = &matrix->common;
    mien_sparse_keep_serial();
    cholmod_sparse *packed = compress(matrix);
    if (packed && (!matrix->analysis || matrix->analysed_count != matrix->entry_count)) {
        cholmod_free_factor(&matrix->analysis, common);
        matrix->analysis = cholmod_analyze(packed, common);
        matrix->analysed_count = matrix->entry_count;
    }
    cholmod_free_factor(&matrix->factor, common);
    matrix->factor = matrix->analysis ? cholmod_copy_factor(matrix->analysis, common) : NULL;
    gboolean factored = packed && matrix->factor && cholmod_factorize(packed, matrix->factor, common) &&
                        matrix->factor->minor == (size_t)matrix->size;
    cholmod_free_sparse(&packed, common);
    if (factored)
        return TRUE;
    cholmod_free_factor(&matrix->factor, common);
    return mien_fail(error, MIEN_ERROR_FAILED,
                     _("The equations on the mesh have no single solution. Check the mesh for collapsed faces."));
}

/* Forward and back substitution on `width` numbers a row. CHOLMOD's own needs its workspace, so one thread at a time.
 * Inlined, so that the loops over a constant width unroll. */
G_ALWAYS_INLINE static inline void substitute(const cholmod_factor *factor, double *x, const int width)
{
    const int *starts = factor->p, *counts = factor->nz, *rows = factor->i;
    const double *values = factor->x;
    double pivot[4];
    for (int j = 0; j < (int)factor->n; j++) {
        for (int k = 0; k < width; k++)
            pivot[k] = x[j * width + k] /= values[starts[j]];
        for (int e = starts[j] + 1, end = starts[j] + counts[j]; e < end; e++)
            for (int k = 0; k < width; k++)
                x[rows[e] * width + k] -= values[e] * pivot[k];
    }
    for (int j = (int)factor->n - 1; j >= 0; j--) {
        for (int k = 0; k < width; k++)
            pivot[k] = x[j * width + k];
        for (int e = starts[j] + 1, end = starts[j] + counts[j]; e < end; e++)
            for (int k = 0; k < width; k++)
                pivot[k] -= values[e] * x[rows[e] * width + k];
        for (int k = 0; k < width; k++)
            x[j * width + k] = pivot[k] / values[starts[j]];
    }
}

MIEN_VECTORISED static void substitute_four(const cholmod_factor *factor, double *x)
{
    substitute(factor, x, 4);
}

void mien_sparse_solve(const MienSparse *matrix, double *values, int columns)
{
    g_return_if_fail(matrix->factor);

    const int *order = matrix->factor->Perm;
    int width = columns == 1 ? 1 : 4;
    g_autofree double *x = g_new0(double, ((gsize)matrix->size * width));
    for (int first = 0; first < columns; first += width) {
        int taken = MIN(width, columns - first);
        for (int j = 0; j < matrix->size; j++)
            for (int k = 0; k < taken; k++)
                x[j * width + k] = values[(gsize)order[j] * columns + first + k];
        if (width == 1)
            substitute(matrix->factor, x, 1);
        else
            substitute_four(matrix->factor, x);
        for (int j = 0; j < matrix->size; j++)
            for (int k = 0; k < taken; k++)
                values[(gsize)order[j] * columns + first + k] = x[j * width + k];
    }
}
