/* A forward solve of a silicone skin beside CalculiX on the same mesh and load: the shoot's actor smiling. With
 * `-m thorough` the mesh has the template's 27,000 elements, on which CalculiX takes much longer, and the whole
 * template is timed too. */
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/physical/design/attempt.h"
#include "tests/support/calculix.h"
#include "tests/support/program.h"
#include "tests/support/robot.h"
#include "tests/support/support.h"

/* From rest, through the draft as Motor Solve goes. All the setting up is timed. */
static MienAttempt *solve(const MienAnimatronic *animatronic, const MienMount *mount, const MienVec3 *target,
                          double *seconds)
{
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(MienMount) draft = mien_mount_new(animatronic, TRUE, NULL);
    g_autoptr(MienAttempt) rough = mien_attempt_new(draft, target, NULL);
    MienAttempt *attempt = mien_attempt_new(mount, target, NULL);
    mien_attempt_guess_motors(rough);
    g_assert_true(mien_attempt_move(rough, NULL, NULL) && mien_attempt_take_over(attempt, rough, NULL, NULL));
    *seconds = g_timer_elapsed(timer, NULL);
    return attempt;
}

static void compare(void)
{
    g_autofree char *rig_path = test_data_path("shoot/truth/rig");
    if (!rig_path || !test_has_calculix())
        return;
    g_autofree char *smile_path = test_data_path("shoot/truth/wrapped/smile.obj");
    g_autoptr(MienRig) actor = mien_rig_read(rig_path, NULL, NULL);
    g_autoptr(MienScan) smile = mien_mesh_file_read_scan(smile_path, NULL, NULL);
    MienSkinOptions options = {4, g_test_thorough() ? 27000 : 4500, 1};
    g_autoptr(MienSkinVolume) skin = mien_skin_volume_new(&actor->neutral, &options, NULL, NULL);
    g_autoptr(MienActuators) actuators = test_robot_head(skin, actor);
    g_autoptr(MienSilicone) silicone = mien_silicone_new(78, 0.47, 1100, NULL);
    MienAnimatronic animatronic = {skin, actuators, silicone};
    g_autoptr(MienMount) mount = mien_mount_new(&animatronic, FALSE, NULL);
    g_autofree MienVec3 *target = mien_skin_volume_motion(skin, &smile->mesh, NULL);

    double ours, theirs, apart = 0, furthest = 0;
    g_autoptr(MienAttempt) attempt = solve(&animatronic, mount, target, &ours);
    const double *found = attempt->statics->displacements;
    g_autofree double *peer = test_calculix(mount->body, &mount->solid, mount->held, found, 0.1, &theirs);
    for (int i = 0; i < 3 * mount->body->node_count; i++) {
        apart = MAX(apart, fabs(found[i] - peer[i]));
        furthest = MAX(furthest, fabs(peer[i]));
    }
    g_print("\n%d elements, %d nodes, moving by up to %.1f mm\nMien      %.1f s on one core\nCalculiX  %.1f s on all\n"
            "Mien is %.1f times as fast. The two are at most %.3f mm apart.\n",
            mount->body->element_count, mount->body->node_count, furthest, ours, theirs, theirs / ours, apart);
}

static void time_template(void)
{
    g_autofree char *data = test_data_path(".");
    if (!data)
        return;
    assert_runs("ln -s '%s' data", data);
    g_autoptr(TestOutcome) run =
        test_succeeded(test_run("mien-cli run physical-skin --set template=data/template --set scans=data/shoot/scans "
                                "--set take=data/shoot/take.trc --json"));
    g_print("\nThe whole template: %.0f s, of which %.0f s to optimise %.0f elements.\nThe four poses miss by %.2f mm, "
            "then by %.2f mm.\n",
            test_number(run, "seconds"), test_number(run, "nodes.optimise.seconds"),
            test_number(run, "nodes.skin.figures.elements"), test_number(run, "nodes.optimise.figures.miss_before_mm"),
            test_number(run, "nodes.optimise.figures.miss_after_mm"));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/physical/beside-calculix", compare);
    if (g_test_thorough())
        g_test_add_func("/physical/whole-template", time_template);
    return g_test_run();
}
