/* The silicone skin beside CalculiX, the bars of known thickness, and the shoot's actor on a coarse mesh. */
#include "core/io/rig-folder.h"
#include "core/physical/design/optimise.h"
#include "core/physical/material/specimen.h"
#include "core/physical/solid/statics.h"
#include "tests/support/bars.h"
#include "tests/support/calculix.h"
#include "tests/support/robot.h"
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
    for (guint32 seed = 1; seed <= 2; seed++) {
        TestRecovery recovery = test_bar_recover(900, 80, seed);
        g_test_message("Thickness off by %.2f%%, at worst %.2f%%; shape at worst from %.2f to %.3f mm",
                       100 * recovery.mean_thickness_error, 100 * recovery.worst_thickness_error,
                       recovery.first_shape_error_mm, recovery.shape_error_mm);
        g_assert_cmpfloat(recovery.first_shape_error_mm, >, 0.5);
        g_assert_cmpfloat(recovery.worst_thickness_error, <, 0.05);
        g_assert_cmpfloat(recovery.shape_error_mm, <, 0.1);
    }
}

static MienSkinPose *pose_shape(const MienAnimatronic *animatronic, const MienRig *actor, const char *name)
{
    int shape = mien_names_find(actor->shape_names, actor->shape_count, name);
    g_autofree MienVec3 *target = mien_skin_volume_carry(animatronic->skin, mien_rig_shape(actor, shape));
    g_autoptr(GError) error = NULL;
    MienSkinPose *pose = mien_skin_pose_solve(animatronic, target, NULL, NULL, &error);
    g_assert_no_error(error);
    return pose;
}

/* With just enough elements to have a draft. */
static void test_thickness_lowers_the_actors_miss(void)
{
    g_autofree char *path = test_data_path("shoot/truth/rig");
    if (!path)
        return;
    g_autoptr(MienRig) actor = mien_rig_read(path, NULL, NULL);
    g_autoptr(MienSkinVolume) skin = mien_skin_volume_new(&actor->neutral, &(MienSkinOptions){4, 4300, 1}, NULL, NULL);
    g_assert_nonnull(skin->draft);
    g_autoptr(MienActuators) head = test_robot_head(skin, actor);
    g_autoptr(MienSilicone) silicone = mien_silicone_new(78, 0.47, 1100, NULL);
    MienAnimatronic uniform = {skin, head, silicone};
    g_autoptr(MienSkinPose) before = pose_shape(&uniform, actor, "mouthSmile_L");
    MienThicknessOptions options = {100, .least_mm = 1.5, .most_mm = 8, .smoothness = 1, .iterations = 4};
    g_autoptr(MienSkinVolume) shaped =
        mien_thickness_optimise(&uniform, (const MienSkinPose *[]){before}, 1, &options, NULL, NULL);
    g_autoptr(MienSkinPose) after = pose_shape(&(MienAnimatronic){shaped, head, silicone}, actor, "mouthSmile_L");
    g_test_message("Of %.2f mm, it misses %.2f and then %.2f", before->motion_mm, before->miss_mm, after->miss_mm);
    g_assert_cmpfloat(before->miss_mm, <, 0.7 * before->motion_mm);
    g_assert_cmpfloat(after->miss_mm, <, 0.92 * before->miss_mm);
    g_assert_cmpmem(shaped->shell->sheet.points, sizeof(MienVec3) * skin->shell->sheet.topology->vertex_count,
                    skin->shell->sheet.points, sizeof(MienVec3) * skin->shell->sheet.topology->vertex_count);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/physical/a-bent-bar-agrees-with-calculix", test_a_bent_bar_agrees_with_calculix);
    g_test_add_func("/physical/a-thin-shell-agrees-with-calculix", test_a_thin_shell_agrees_with_calculix);
    g_test_add_func("/physical/the-thickness-of-bars-is-recovered", test_the_thickness_of_bars_is_recovered);
    g_test_add_func("/physical/thickness-lowers-the-actors-miss", test_thickness_lowers_the_actors_miss);
    return g_test_run();
}
