/* The silicone skin beside CalculiX, the bars of known thickness, and the shoot's actor on a coarse mesh. */
#include "core/physical/material/specimen.h"
#include "core/physical/solid/statics.h"
#include "tests/support/bars.h"
#include "tests/support/calculix.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

/* A block that is clamped at x = 0, and with a `radius` bent round the x axis into a gutter. Gives how far the corner
 * opposite the origin moves under its weight. */
static MienVec3 sag(const double size[3], const int cells[3], double radius, const MienSolid *solid,
                    gboolean by_calculix)
{
    g_autoptr(MienBody) body = mien_block_new(size, cells, 1.5);
    g_autofree double *corners = g_memdup2(body->rest, body->node_count * sizeof *body->rest),
                      *wanted = mien_body_field(body);
    for (int corner = 0; radius > 0 && corner < body->corner_count; corner++) {
        double angle = (body->rest[corner][1] - size[1] / 2) / radius, reach = radius + body->rest[corner][2];
        corners[3 * corner + 1] = reach * sin(angle);
        corners[3 * corner + 2] = reach * cos(angle);
    }
    mien_body_reshape(body, corners);
    g_autofree guint8 *held = g_new(guint8, (3 * body->node_count));
    for (int at = 0; at < 3 * body->node_count; at++)
        held[at] = body->rest[at / 3][0] == 0;
    g_autoptr(MienStatics) statics = mien_statics_new(body, solid, held, NULL);
    g_autofree double *theirs = by_calculix ? test_calculix(body, solid, held, wanted, 0.25, NULL) : NULL;
    g_assert_true(theirs || mien_statics_move(statics, wanted, NULL, NULL));
    const double *tip = (theirs ? theirs : statics->displacements) + 3 * (body->corner_count - 1);
    return (MienVec3){(float)tip[0], (float)tip[1], (float)tip[2]};
}

/* Mien has one layer, as a skin does. CalculiX has a finer mesh. Both are finest at the clamp. */
static void compare_sag(const double size[3], const int ours[3], const int theirs[3], double radius, double weight)
{
    if (!test_has_calculix())
        return;
    MienSolid solid = mien_solid_of(0.078, 0.47);
    solid.weight[2] = -weight;
    MienVec3 found = sag(size, ours, radius, &solid, FALSE), peer = sag(size, theirs, radius, &solid, TRUE);
    g_test_message("Mien %.3f mm, CalculiX %.3f mm: %.2f%% apart", mien_length(found), mien_length(peer),
                   100 * mien_distance(found, peer) / mien_length(peer));
    g_assert_cmpfloat(mien_length(peer), >, size[0] / 10);
    g_assert_cmpfloat(mien_distance(found, peer), <, 0.05 * mien_length(peer));
}

static void test_a_bent_bar_agrees_with_calculix(void)
{
    compare_sag((double[]){50, 10, 6}, (int[]){14, 3, 1}, (int[]){16, 3, 2}, 0, 1.08e-5);
}

static void test_a_thin_shell_agrees_with_calculix(void)
{
    compare_sag((double[]){36, 15, 1.5}, (int[]){12, 5, 1}, (int[]){14, 5, 2}, 40, 1e-6);
}

static void test_the_thickness_of_bars_is_recovered(void)
{
    for (guint32 seed = 1; seed <= 3; seed++) {
        TestRecovery recovery = test_bar_recover(900, 80, seed);
        g_test_message("Thickness off by %.2f%%, at worst %.2f%%; shape at worst from %.2f to %.3f mm",
                       100 * recovery.mean_thickness_error, 100 * recovery.worst_thickness_error,
                       recovery.first_shape_error_mm, recovery.shape_error_mm);
        g_assert_cmpfloat(recovery.first_shape_error_mm, >, 0.5);
        g_assert_cmpfloat(recovery.worst_thickness_error, <, 0.05);
        g_assert_cmpfloat(recovery.shape_error_mm, <, 0.1);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/physical/a-bent-bar-agrees-with-calculix", test_a_bent_bar_agrees_with_calculix);
    g_test_add_func("/physical/a-thin-shell-agrees-with-calculix", test_a_thin_shell_agrees_with_calculix);
    g_test_add_func("/physical/the-thickness-of-bars-is-recovered", test_the_thickness_of_bars_is_recovered);
    return g_test_run();
}
