#include "tests/support/calculix.h"

#include "tests/support/program.h"
#include "tests/support/support.h"

#include <math.h>

gboolean test_has_calculix(void)
{
    g_autofree char *program = g_find_program_in_path("ccx");
    if (!program)
        g_test_skip("CalculiX (calculix-ccx) is not installed");
    return program != NULL;
}

static void write_mesh(GString *deck, const MienBody *body)
{
    g_string_append(deck, "*NODE, NSET=NALL\n");
    for (int node = 0; node < body->node_count; node++)
        g_string_append_printf(deck, "%d,%.10e,%.10e,%.10e\n", node + 1, body->rest[node][0], body->rest[node][1],
                               body->rest[node][2]);
    g_string_append(deck, "*ELEMENT, TYPE=C3D10, ELSET=EALL\n");
    for (int element = 0; element < body->element_count; element++) {
        g_string_append_printf(deck, "%d", element + 1);
        for (int a = 0; a < MIEN_ELEMENT_NODES; a++)
            g_string_append_printf(deck, ",%d", body->elements[element][a] + 1);
        g_string_append_c(deck, '\n');
    }
}

/* Its neo-Hookean energy is C10 · (J^(−2/3) tr C − 3) + (J − 1)² / D1. */
static void write_step(GString *deck, const MienBody *body, const MienSolid *solid, const guint8 *held,
                       const double *wanted, double first_increment)
{
    const double *w = solid->weight, weight = hypot(hypot(w[0], w[1]), w[2]);
    g_string_append_printf(
        deck,
        "*MATERIAL, NAME=RUBBER\n*HYPERELASTIC, NEO HOOKE\n%.10e,%.10e\n*DENSITY\n1.\n"
        "*SOLID SECTION, ELSET=EALL, MATERIAL=RUBBER\n*STEP, NLGEOM, INC=1000\n*STATIC\n%f,1.\n*BOUNDARY\n",
        solid->shear / 2, 2 / solid->bulk, first_increment);
    for (int at = 0; at < 3 * body->node_count; at++)
        if (held[at])
            g_string_append_printf(deck, "%d,%d,%d,%.10e\n", at / 3 + 1, at % 3 + 1, at % 3 + 1, wanted[at]);
    if (weight > 0)
        g_string_append_printf(deck, "*DLOAD\nEALL,GRAV,%.10e,%f,%f,%f\n", weight, w[0] / weight, w[1] / weight,
                               w[2] / weight);
    g_string_append(deck, "*NODE PRINT, NSET=NALL, FREQUENCY=1000\nU\n*END STEP\n");
}

double *test_calculix(const MienBody *body, const MienSolid *solid, const guint8 *held, const double *wanted,
                      double first_increment, double *seconds)
{
    g_autoptr(GString) deck = g_string_new(NULL);
    write_mesh(deck, body);
    write_step(deck, body, solid, held, wanted, first_increment);
    g_free(test_write("job.inp", deck->str));
    g_autoptr(GTimer) timer = g_timer_new();
    assert_runs("env OMP_NUM_THREADS=%u OPENBLAS_NUM_THREADS=1 ccx job", seconds ? g_get_num_processors() : 1);
    if (seconds)
        *seconds = g_timer_elapsed(timer, NULL);

    g_autofree char *path = test_path("job.dat"), *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    char *next = g_strrstr(text, "time  0.1000000E+01");
    g_assert_nonnull(next);
    next = strchr(next, '\n');
    double *displacements = mien_body_field(body);
    for (int node = 0; node < body->node_count; node++) {
        gint64 number = g_ascii_strtoll(next, &next, 10);
        g_assert_cmpint(number, ==, node + 1);
        for (int i = 0; i < 3; i++)
            displacements[3 * node + i] = g_ascii_strtod(next, &next);
    }
    return displacements;
}
