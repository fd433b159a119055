/* Motor Take: motor settings for each frame of a take. */
#include "core/physical/design/motor-take.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    MIEN_ACTUATORS_PORT,
    MIEN_SILICONE_PORT,
    {"rig", &mien_rig_type, N_("Rig"), N_("The actor's rig.")},
    {"take", &mien_take_type, N_("Take"), N_("Weights for that rig, from Mocap Solve.")},
    {0},
};

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Motors"), N_("A setting for each motor, in each frame.")},
    {0},
};

static const MienParameter parameters[] = {
    {"simulate", MIEN_PARAMETER_BOOLEAN, N_("Simulate each frame"),
     N_("A little closer, and hundreds of times slower. Otherwise the skin's answer to its links is taken as linear.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienAnimatronic animatronic = mien_run_animatronic(run);
    return mien_run_output(run, "take",
                           mien_motor_take_solve(&animatronic, mien_run_input(run, "rig"), mien_run_input(run, "take"),
                                                 mien_run_boolean(run, "simulate"), mien_run_progress(run), error));
}

const MienNodeType mien_node_motor_take = {
    .id = "motor-take",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Motor Take"),
    .help = N_("Finds the motor settings with which the skin follows a whole take."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
