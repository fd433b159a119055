#include "core/solve/sparse.h"
#include "tests/support/support.h"

#include <math.h>

enum { LINKS = 50, COLUMNS = 5 };

static void add_chain(MienSparse *matrix)
{
    for (int i = 0; i < LINKS; i++)
        mien_sparse_add_square(matrix, 2, (int[]){i, i + 1}, (double[]){1, -1}, 1);
}

/* A chain of unit springs, tied to 0 at its start and pulled at its end, stretches evenly. */
static void test_solves_and_factors_again(void)
{
    g_autoptr(MienSparse) matrix = mien_sparse_new(LINKS + 1);
    for (int tie = 1; tie <= 2; tie++) {
        mien_sparse_zero(matrix);
        add_chain(matrix);
        mien_sparse_add(matrix, 0, 0, tie);
        g_assert_true(mien_sparse_factor(matrix, NULL));
        double values[LINKS + 1][COLUMNS] = {0};
        for (int k = 0; k < COLUMNS; k++)
            values[LINKS][k] = k;
        mien_sparse_solve(matrix, values[0], COLUMNS);
        for (int i = 0; i <= LINKS; i++)
            for (int k = 0; k < COLUMNS; k++)
                g_assert_cmpfloat_with_epsilon(values[i][k], k * (i + 1.0 / tie), 1e-9);
    }
}

static void test_refuses_an_indefinite_matrix(void)
{
    g_autoptr(MienSparse) matrix = mien_sparse_new(LINKS + 1);
    g_autoptr(GError) error = NULL;
    add_chain(matrix);
    mien_sparse_add(matrix, 0, 0, -1);
    g_assert_false(mien_sparse_factor(matrix, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_FAILED);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/sparse/solves-and-factors-again", test_solves_and_factors_again);
    g_test_add_func("/sparse/refuses-an-indefinite-matrix", test_refuses_an_indefinite_matrix);
    return g_test_run();
}
