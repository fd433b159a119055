/* The finite elements against differences and closed forms, and the fit of a material to a test. */
#include "core/physical/material/fit.h"
#include "core/physical/solid/statics.h"
#include "tests/support/support.h"

#include <math.h>

#define YOUNG 0.078
#define POISSON 0.47

static double *random_field(const MienBody *body, GRand *random, double size)
{
    double *field = mien_body_field(body);
    for (int i = 0; i < 3 * body->node_count; i++)
        field[i] = g_rand_double_range(random, -size, size);
    return field;
}

/* With `step` times `moved` added to the displacements, or `reshaped` to the corners. */
static double energy_near(MienBody *body, const MienSolid *solid, const double *at, const double *moved,
                          const double *reshaped, double step, double *gradient)
{
    g_autofree double *rest = g_memdup2(body->rest, body->node_count * sizeof *body->rest);
    g_autofree double *displacements = mien_body_field(body), *corners = mien_body_field(body);
    for (int i = 0; i < 3 * body->node_count; i++) {
        displacements[i] = at[i] + (moved ? step * moved[i] : 0);
        corners[i] = rest[i] + (reshaped ? step * reshaped[i] : 0);
    }
    mien_body_reshape(body, corners);
    double energy = mien_body_energy(body, solid, displacements, gradient, NULL);
    mien_body_reshape(body, rest);
    return energy;
}

static void assert_derivatives(MienBody *body, const MienSolid *solid, const double *at, const double *moved,
                               const double *reshaped)
{
    const double step = 1e-6;
    g_autofree double *gradient = mien_body_field(body), *ahead = mien_body_field(body),
                      *behind = mien_body_field(body);
    g_autofree double *change = mien_body_field(body);
    mien_body_energy(body, solid, at, gradient, NULL);
    double rise = energy_near(body, solid, at, moved, reshaped, step, ahead) -
                  energy_near(body, solid, at, moved, reshaped, -step, behind);
    mien_body_gradient_change(body, solid, at, moved, reshaped, change);
    double slope = 0;
    for (int i = 0; i < 3 * body->node_count; i++) {
        slope += moved ? gradient[i] * moved[i] : 0;
        g_assert_cmpfloat_with_epsilon(change[i], (ahead[i] - behind[i]) / (2 * step), 1e-6 * (1 + fabs(change[i])));
    }
    if (moved)
        g_assert_cmpfloat_with_epsilon(slope, rise / (2 * step), 1e-6 * (1 + fabs(slope)));
}

static void assert_hessian(const MienBody *body, const MienSolid *solid, const double *at, const double *moved)
{
    g_autofree double *product = mien_body_field(body), *change = mien_body_field(body);
    for (int e = 0; e < body->element_count; e++) {
        MienElement element;
        double blocks[MIEN_ELEMENT_PAIRS][3][3];
        mien_body_measure(body, solid, at, e, &element);
        mien_element_hessian(&element, blocks);
        for (int a = 0, pair = 0; a < MIEN_ELEMENT_NODES; a++)
            for (int b = 0; b <= a; b++, pair++)
                for (int entry = 0; entry < 9; entry++) {
                    int row = 3 * body->elements[e][a] + entry / 3, column = 3 * body->elements[e][b] + entry % 3;
                    product[row] += blocks[pair][entry / 3][entry % 3] * moved[column];
                    product[column] += a == b ? 0 : blocks[pair][entry / 3][entry % 3] * moved[row];
                }
    }
    mien_body_gradient_change(body, solid, at, moved, NULL, change);
    for (int i = 0; i < 3 * body->node_count; i++)
        g_assert_cmpfloat_with_epsilon(product[i], change[i], 1e-9 * (1 + fabs(change[i])));
}

/* The larger displacements turn elements inside out. */
static void test_derivatives_agree_with_differences(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(MienBody) body = mien_block_new((double[]){6, 4, 3}, (int[]){2, 1, 1}, 1.3);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    solid.weight[1] = -0.01;
    for (int size = 0; size < 6; size++) {
        g_autofree double *at = random_field(body, random, 0.2 * size), *way = random_field(body, random, 1);
        assert_derivatives(body, &solid, at, way, NULL);
        assert_derivatives(body, &solid, at, NULL, way);
        assert_hessian(body, &solid, at, way);
    }
}

static guint8 *hold_ends(const MienBody *body, double length)
{
    guint8 *held = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++)
        held[at] = body->rest[at / 3][0] == 0 || body->rest[at / 3][0] == length;
    return held;
}

static double *pull_end(const MienBody *body, double length, double travel)
{
    double *wanted = mien_body_field(body);
    for (int node = 0; node < body->node_count; node++)
        wanted[3 * node] = body->rest[node][0] == length ? travel : 0;
    return wanted;
}

static void test_the_stiffness_solves_for_what_it_was_assembled_from(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    g_autoptr(MienBody) body = mien_block_new((double[]){12, 6, 3}, (int[]){4, 2, 1}, 1);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree guint8 *held = hold_ends(body, 12);
    g_autofree double *at = random_field(body, random, 0.01), *moved = random_field(body, random, 1),
                      *forces = mien_body_field(body);
    for (int i = 0; i < 3 * body->node_count; i++)
        moved[i] = (held[i] |= i % 17 == 0) ? 0 : moved[i];
    g_autoptr(MienStiffness) stiffness = mien_stiffness_new(body, held, NULL);
    g_assert_true(mien_stiffness_factor(stiffness, &solid, at, INFINITY));
    mien_body_gradient_change(body, &solid, at, moved, NULL, forces);
    mien_stiffness_solve(stiffness, forces, 1);
    for (int i = 0; i < 3 * body->node_count; i++)
        g_assert_cmpfloat_with_epsilon(forces[i], moved[i], 1e-9);

    g_autofree double *crumpled = random_field(body, random, 1);
    g_assert_false(mien_stiffness_factor(stiffness, &solid, crumpled, INFINITY));
    g_assert_true(mien_stiffness_factor(stiffness, &solid, crumpled, 0));
}

static void test_uniaxial_stretch_follows_the_closed_form(void)
{
    const double size[3] = {10, 5, 4};
    g_autoptr(MienBody) body = mien_block_new(size, (int[]){2, 2, 1}, 1.4);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree guint8 *held = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++)
        held[at] = body->rest[at / 3][at % 3] == 0 || (at % 3 == 0 && body->rest[at / 3][0] == size[0]);
    g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, NULL);
    for (int percent = -20; percent <= 50; percent += 14) {
        double across, stress = mien_uniaxial_stress(&solid, 1 + percent / 100.0, &across), force = 0;
        g_autofree double *wanted = pull_end(body, size[0], size[0] * percent / 100);
        g_assert_true(mien_statics_move(statics, wanted, NULL, NULL));
        g_autofree double *reactions = mien_statics_reactions(statics);
        for (int node = 0; node < body->node_count; node++)
            force += body->rest[node][0] == size[0] ? reactions[3 * node] : 0;
        g_test_message("%+d%%: force off by %.1e", percent, force / (stress * size[1] * size[2]) - 1);
        g_assert_cmpfloat_with_epsilon(force / (stress * size[1] * size[2]), 1, 1e-3);
        g_assert_cmpfloat_with_epsilon(1 + statics->displacements[3 * (body->corner_count - 1) + 1] / size[1], across,
                                       1e-4);
        MienElement element;
        mien_body_measure(body, &solid, statics->displacements, 0, &element);
        g_assert_cmpfloat_with_epsilon(mien_element_strain(&element), MAX(percent / 100.0, across - 1), 1e-3);
    }
    /* The closed form itself: Hooke's law for a small stretch, and E/3 · (λ − λ⁻²) for rubber that keeps its volume. */
    double across;
    g_assert_cmpfloat_with_epsilon(mien_uniaxial_stress(&solid, 1.0001, &across) / 0.0001, YOUNG, 1e-4);
    g_assert_cmpfloat_with_epsilon((1 - across) / 0.0001, POISSON, 1e-3);
    solid = mien_solid_of(3, 0.49999);
    g_assert_cmpfloat_with_epsilon(mien_uniaxial_stress(&solid, 1.5, &across), 1.5 - 1 / 2.25, 1e-3);
}

/* A wide plate, forty times as long as it is thick, on elements four times as long as they are thick. Under its weight
 * w for each volume, its end sinks by 3/2 · w L⁴ (1 − ν²) / (E t²). */
static void test_a_thin_plate_does_not_lock(void)
{
    const double size[3] = {40, 4, 1};
    g_autoptr(MienBody) body = mien_block_new(size, (int[]){10, 1, 1}, 1);
    g_autofree guint8 *held = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++) {
        /* As in the theory, its root may thicken and thin. */
        const double *rest = body->rest[at / 3];
        held[at] = at % 3 == 1 ? fmod(rest[1], size[1]) == 0 : rest[0] == 0 && (at % 3 == 0 || rest[2] == size[2] / 2);
    }
    const double ratios[] = {0.3, POISSON, 0.499};
    for (gsize i = 0; i < G_N_ELEMENTS(ratios); i++) {
        MienSolid solid = mien_solid_of(YOUNG, ratios[i]);
        solid.weight[2] = -1e-8;
        g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, NULL);
        g_autofree double *wanted = mien_body_field(body);
        g_assert_true(mien_statics_move(statics, wanted, NULL, NULL));
        double theory = 1.5 * solid.weight[2] * pow(size[0], 4) * (1 - ratios[i] * ratios[i]) / YOUNG;
        double share = statics->displacements[3 * body->corner_count - 1] / theory;
        g_test_message("ν = %g: %.3f of the theory", ratios[i], share);
        g_assert_cmpfloat_with_epsilon(share, 1, 0.03);
    }
}

static void test_a_bar_under_thrust_buckles(void)
{
    g_autoptr(MienBody) body = mien_block_new((double[]){40, 4, 1}, (int[]){10, 1, 1}, 1);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree guint8 *held = hold_ends(body, 40);
    g_autofree double *wanted = pull_end(body, 40, -2);
    g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, NULL);
    g_assert_true(mien_statics_move(statics, wanted, NULL, NULL));
    /* Clamped and shortened by d, it bows by 2/π · √(d L). */
    g_assert_cmpfloat_with_epsilon(fabs(statics->displacements[3 * 5 + 2]), 2 / G_PI * sqrt(2 * 40), 0.4);
}

static void test_what_cannot_be_simulated_is_an_error(void)
{
    g_autoptr(MienBody) body = mien_block_new((double[]){4, 4, 4}, (int[]){1, 1, 1}, 1);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree guint8 *held = hold_ends(body, 4), *hinged = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++)
        hinged[at] = body->rest[at / 3][0] == 0 && body->rest[at / 3][2] == 0;
    g_autoptr(GError) loose = NULL, crushed = NULL;
    g_assert_null(mien_statics_new(body, &solid, hinged, &loose));
    assert_contains(loose->message, "The skin is not attached");

    for (int at = 0; at < 3 * body->node_count; at++)
        held[at] |= at % 3 != 0;
    g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, NULL);
    g_autofree double *through_itself = pull_end(body, 4, -6);
    g_assert_false(mien_statics_move(statics, through_itself, NULL, &crushed));
    g_assert_error(crushed, MIEN_ERROR, MIEN_ERROR_FAILED);
    assert_contains(crushed->message, "does not converge");

    const double impossible[][3] = {{0, 0.4, 1},  {-78, 0.4, 1}, {NAN, 0.4, 1},
                                    {78, 0.5, 1}, {78, -1, 1},   {78, 0.4, -1}};
    for (gsize i = 0; i < G_N_ELEMENTS(impossible); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(mien_silicone_new(impossible[i][0], impossible[i][1], impossible[i][2], &error));
        assert_contains(error->message, "The material is impossible");
    }
}

static double noise(GRand *random, double deviation)
{
    return deviation * sqrt(-2 * log(1 - g_rand_double(random))) * cos(2 * G_PI * g_rand_double(random));
}

static MienSilicone *fit_text(const char *csv, const MienSpecimen *specimen, MienProgress *progress, GError **error)
{
    g_autofree char *path = test_write("test.csv", csv);
    g_autoptr(MienMeasurements) measurements = mien_measurements_read(path, specimen, error);
    return measurements ? mien_silicone_fit(measurements, 0.4, 1100, progress, error) : NULL;
}

static void assert_recovered(const MienSilicone *silicone, double young, double poisson)
{
    g_test_message("E off by %.2f%%, ν by %.4f", 100 * (silicone->young_kpa / (1000 * young) - 1),
                   silicone->poisson - poisson);
    g_assert_cmpfloat_with_epsilon(silicone->young_kpa / (1000 * young), 1, 0.02);
    g_assert_cmpfloat_with_epsilon(silicone->poisson, poisson, 0.01);
}

/* With noise of 2% of the largest force, and 0.02 mm in the width. */
static char *measure_curve(const MienSolid *solid, GRand *random, gboolean has_width)
{
    GString *csv = g_string_new(has_width ? "Displacement (mm),Force [N],width\n" : "displacement,force_n,remark\n");
    for (int step = -40; step <= 100; step++) {
        double across, force = 10 * mien_uniaxial_stress(solid, 1 + step / 200.0, &across);
        g_string_append_printf(csv, "%f,%f,%f\n", 55 * step / 200.0, force + noise(random, 0.2 * solid->shear),
                               5 * across + noise(random, 0.02));
    }
    return g_string_free(csv, FALSE);
}

static void test_a_material_is_recovered_from_a_noisy_curve(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    const double materials[][2] = {{YOUNG, POISSON}, {0.6, 0.49}, {0.02, 0.3}};
    for (gsize i = 0; i < G_N_ELEMENTS(materials); i++) {
        MienSolid solid = mien_solid_of(materials[i][0], materials[i][1]);
        g_autofree char *csv = measure_curve(&solid, random, TRUE);
        g_autoptr(MienSilicone) silicone = fit_text(csv, &(MienSpecimen){55, 5, 2}, NULL, NULL);
        assert_recovered(silicone, materials[i][0], materials[i][1]);
        g_assert_cmpint(silicone->point_count, ==, 141);
    }
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree char *csv = measure_curve(&solid, random, FALSE);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienSilicone) silicone = fit_text(csv, &(MienSpecimen){55, 5, 2}, progress, NULL);
    assert_recovered(silicone, YOUNG, 0.4);
    assert_contains(((const MienNote *)mien_progress_notes(progress)->pdata[0])->warning,
                    "does not show Poisson's ratio");
}

/* The data come from the whole specimen on another mesh, with 0.05 mm of noise. */
static void test_a_material_is_recovered_from_noisy_tracked_points(void)
{
    const double size[3] = {40, 20, 2};
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    g_autoptr(MienBody) body = mien_block_new(size, (int[]){16, 5, 1}, 1);
    MienSolid solid = mien_solid_of(YOUNG, POISSON);
    g_autofree guint8 *held = hold_ends(body, size[0]);
    g_autoptr(MienStatics) statics = mien_statics_new(body, &solid, held, NULL);
    g_autoptr(GString) csv = g_string_new("force,x,y,dx,dy\n");
    for (int load = 1; load <= 4; load++) {
        g_autofree double *wanted = pull_end(body, size[0], 3 * load);
        g_assert_true(mien_statics_move(statics, wanted, NULL, NULL));
        g_autofree double *reactions = mien_statics_reactions(statics);
        double force = 0;
        for (int node = 0; node < body->node_count; node++)
            force += body->rest[node][0] == size[0] ? reactions[3 * node] : 0;
        force *= 1 + noise(random, 0.005);
        for (int node = 0; node < body->corner_count; node++)
            if (body->rest[node][2] > 0)
                g_string_append_printf(csv, "%f,%f,%f,%f,%f\n", force, body->rest[node][0],
                                       body->rest[node][1] - size[1] / 2,
                                       statics->displacements[3 * node] + noise(random, 0.05),
                                       statics->displacements[3 * node + 1] + noise(random, 0.05));
    }
    g_autoptr(MienSilicone) silicone = fit_text(csv->str, &(MienSpecimen){size[0], size[1], size[2]}, NULL, NULL);
    assert_recovered(silicone, YOUNG, POISSON);
    g_assert_cmpint(silicone->point_count, ==, 4);
    g_assert_cmpfloat_with_epsilon(silicone->points[3].displacement_mm, 12, 0.1);
}

static void test_a_bad_test_is_an_error(void)
{
    static const char *const cases[][2] = {
        {"displacement,force\n1,-1\n2,-2\n3,-3\n4,-4\n", "The material is impossible"},
        {"displacement,force\n0,0\n0,0\n0,0\n0,0\n", "The material is impossible"},
        {"displacement,force (kN)\n1,1\n2,2\n3,3\n4,4\n", "test.csv:1: the column “force (kN)” is not in N"},
        {"strain,stress\n1,1\n2,2\n3,3\n4,4\n", "test.csv:1: this is no test of a material"},
        {"displacement,force\n1,1\n-80,-2\n3,3\n4,4\n", "test.csv:3: the specimen is squashed"},
        {"force,x,y,dx,dy\n1,5,0,1,0\n1,9,0,1,0\n1,9,30,1,0\n1,9,1,1,0\n",
         "test.csv:4: the point is not on the specimen"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(fit_text(cases[i][0], &(MienSpecimen){55, 5, 2}, NULL, &error));
        assert_contains(error->message, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/silicone/derivatives-agree-with-differences", test_derivatives_agree_with_differences);
    g_test_add_func("/silicone/the-stiffness-solves-for-what-it-was-assembled-from",
                    test_the_stiffness_solves_for_what_it_was_assembled_from);
    g_test_add_func("/silicone/uniaxial-stretch-follows-the-closed-form",
                    test_uniaxial_stretch_follows_the_closed_form);
    g_test_add_func("/silicone/a-thin-plate-does-not-lock", test_a_thin_plate_does_not_lock);
    g_test_add_func("/silicone/a-bar-under-thrust-buckles", test_a_bar_under_thrust_buckles);
    g_test_add_func("/silicone/what-cannot-be-simulated-is-an-error", test_what_cannot_be_simulated_is_an_error);
    g_test_add_func("/silicone/a-material-is-recovered-from-a-noisy-curve",
                    test_a_material_is_recovered_from_a_noisy_curve);
    g_test_add_func("/silicone/a-material-is-recovered-from-noisy-tracked-points",
                    test_a_material_is_recovered_from_noisy_tracked_points);
    g_test_add_func("/silicone/a-bad-test-is-an-error", test_a_bad_test_is_an_error);
    return g_test_run();
}
