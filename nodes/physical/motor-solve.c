/* Motor Solve: the motor settings for an expression, and the skin as they hold it. */
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    MIEN_ACTUATORS_PORT,
    MIEN_SILICONE_PORT,
    {"expression", &mien_mesh_type, N_("Expression"), N_("The target, on the neutral's topology, or a set of them.")},
    {0},
};

static const MienPort outputs[] = {
    {"pose", &mien_skin_pose_type, N_("Miss"), N_("The deformed skin, with its motors and forces. It shows its miss.")},
    {"strain", &mien_heat_map_type, N_("Strain"), N_("The same skin, showing its strain.")},
    {0},
};

static const MienParameter parameters[] = {
    {"iterations", MIEN_PARAMETER_INTEGER, N_("Iterations"),
     N_("Of Newton's method, for one equilibrium. If it needs more, the node fails."), .initial = 300, .minimum = 1,
     .maximum = 10000, .slider_minimum = 20, .slider_maximum = 1000},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienAnimatronic animatronic = mien_run_animatronic(run);
    animatronic.most_factors = mien_run_integer(run, "iterations");
    g_autofree MienVec3 *target = mien_skin_volume_motion(animatronic.skin, mien_run_input(run, "expression"), error);
    g_autoptr(MienHeatMap) strain = NULL;
    return target &&
           mien_run_output(run, "pose",
                           mien_skin_pose_solve(&animatronic, target, &strain, mien_run_progress(run), error)) &&
           mien_run_output(run, "strain", g_steal_pointer(&strain));
}

const MienNodeType mien_node_motor_solve = {
    .id = "motor-solve",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Motor Solve"),
    .help = N_("Simulates the skin on its actuators, and finds the motor settings, within their limits, that bring it "
               "nearest to an expression."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
